package dev.cantus.network;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Real files, which are not part of the repository. */
public final class PublicData {
    private PublicData() {}

    /** Returns a file or a folder of them, or skips the test. */
    public static Path file(String... names) {
        Path path = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../../../shared"), "data")
                .resolve(String.join("/", names));
        assumeTrue(
                Files.exists(path), () -> "there is no public data at " + path + "; CANTUS_SHARED can name its folder");
        return path;
    }
}
