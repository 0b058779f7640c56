package dev.cantus.cli.gateway;

import java.io.IOException;
import java.nio.file.Path;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.osgi.framework.Constants;

/** A jar that is known to be whole and to name a bundle. */
record BundleJar(Path file, String symbolicName) {
    static BundleJar read(Path file) throws IOException {
        try (var jar = new JarFile(file.toFile())) {
            Manifest manifest = jar.getManifest();
            String header =
                    manifest == null ? null : manifest.getMainAttributes().getValue(Constants.BUNDLE_SYMBOLICNAME);
            if (header == null) {
                throw new IOException("it is not a bundle: its manifest has no " + Constants.BUNDLE_SYMBOLICNAME);
            }
            return new BundleJar(file, header.split(";", 2)[0].strip());
        }
    }

    /** A URL that {@code ctl update} can read. The name keeps it unique when another bundle takes over the file. */
    String location() {
        return file.toUri() + "#" + symbolicName;
    }
}
