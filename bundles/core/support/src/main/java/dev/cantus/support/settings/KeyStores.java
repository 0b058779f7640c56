package dev.cantus.support.settings;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Collections;

/** Opens the key stores that configurations name. */
public final class KeyStores {
    private KeyStores() {}

    /** Opens a PKCS #12 file that has a private key, or throws IllegalArgumentException that blames the setting. */
    public static KeyStore withKey(String setting, Path file, String password) {
        try (InputStream in = Files.newInputStream(file)) {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(in, password.toCharArray());
            for (String alias : Collections.list(store.aliases())) {
                if (store.isKeyEntry(alias)) {
                    return store;
                }
            }
            throw new IllegalArgumentException(setting + ": " + file + " has no private key");
        } catch (IOException | GeneralSecurityException e) {
            String why = e instanceof NoSuchFileException ? "there is no such file" : e.getMessage();
            throw new IllegalArgumentException(setting + ": cannot open " + file + " as PKCS #12: " + why, e);
        }
    }
}
