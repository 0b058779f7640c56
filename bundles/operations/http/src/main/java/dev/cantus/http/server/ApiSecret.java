package dev.cantus.http.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The secret that every change needs. It is made at the first start, in a file that only the gateway's user can read. */
final class ApiSecret {
    private static final int RANDOM_BYTES = 24;
    private static final int MIN_LENGTH = 16;
    private static final String SCHEME = "Bearer ";
    private static final Set<PosixFilePermission> OWNER_ONLY = PosixFilePermissions.fromString("rw-------");

    private final byte[] secret;

    private ApiSecret(String secret) {
        this.secret = secret.getBytes(UTF_8);
    }

    /** Reads the file, or makes it. Throws IllegalArgumentException if what it holds is too short to be safe. */
    static ApiSecret in(Path file) throws IOException {
        if (!Files.exists(file) || Files.size(file) == 0) {
            byte[] random = new byte[RANDOM_BYTES];
            new SecureRandom().nextBytes(random);
            Files.createDirectories(file.getParent());
            Files.deleteIfExists(file);
            Files.writeString(
                    Files.createFile(file, PosixFilePermissions.asFileAttribute(OWNER_ONLY)),
                    HexFormat.of().formatHex(random) + "\n");
        }
        if (!OWNER_ONLY.containsAll(Files.getPosixFilePermissions(file))) {
            Files.setPosixFilePermissions(file, OWNER_ONLY);
        }
        String secret = Files.readString(file).replace("\uFEFF", "").strip();
        if (secret.length() < MIN_LENGTH) {
            throw new IllegalArgumentException(
                    file + " must hold at least " + MIN_LENGTH + " characters; delete it for a new token");
        }
        return new ApiSecret(secret);
    }

    /** Returns whether an Authorization header has it. */
    boolean isIn(@Nullable String authorization) {
        return authorization != null
                && authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                && MessageDigest.isEqual(
                        secret, authorization.substring(SCHEME.length()).strip().getBytes(UTF_8));
    }
}
