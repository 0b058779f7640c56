package dev.cantus.cli.bundles;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipException;
import org.osgi.framework.Constants;

/** A jar that is known to be whole and to name a bundle. */
public record BundleJar(Path file, String symbolicName, String version) {
    private static final int MAX_NAME = 255;

    public static BundleJar read(Path file) throws IOException {
        try (var jar = new JarFile(file.toFile(), false)) {
            Manifest manifest = jar.getManifest();
            Attributes headers = manifest == null ? new Attributes() : manifest.getMainAttributes();
            String name = header(headers, Constants.BUNDLE_SYMBOLICNAME, "")
                    .split(";", 2)[0]
                    .strip();
            String version = header(headers, Constants.BUNDLE_VERSION, "0.0.0");
            if (name.isEmpty()) {
                throw new IOException("it is not a bundle: its manifest has no " + Constants.BUNDLE_SYMBOLICNAME);
            } else if (name.length() > MAX_NAME || version.length() > MAX_NAME) {
                throw new IOException("its name or its version is longer than " + MAX_NAME + " characters");
            }
            return new BundleJar(file, name, version);
        } catch (ZipException e) {
            throw new IOException("it is not a jar, or is cut short: " + e.getMessage());
        }
    }

    private static String header(Attributes headers, String name, String byDefault) {
        return Objects.requireNonNullElse(headers.getValue(name), byDefault).strip();
    }
}
