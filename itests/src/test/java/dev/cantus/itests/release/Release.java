package dev.cantus.itests.release;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Maven;
import dev.cantus.itests.support.Page;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The releases that today's build must stay compatible with. To guard another, add a constant. Each is built from git
 * history at its first use, and kept in the user's cache folder. Where that cannot be done, its tests skip.
 */
enum Release {
    V1_0_0("1.0.0", "29dc2a1ae1a0d9c31ebc55f64002f39ff8612879", "docs/guide.md", "docs/policies.md");

    final String version;
    private final String commit;
    private final String guide;
    private final String policies;

    Release(String version, String commit, String guide, String policies) {
        this.version = version;
        this.commit = commit;
        this.guide = guide;
        this.policies = policies;
    }

    /** Unpacks this release's archive in a folder of its own under {@code folder}. */
    Distribution unpackIn(Path folder) throws IOException {
        return Distribution.unpack(archive(), folder.resolve(version));
    }

    /** Returns the tutorial of an application, as released. */
    Page guide() throws IOException {
        return page(guide);
    }

    /** Returns the tutorial of a policy, as released. */
    Page policies() throws IOException {
        return page(policies);
    }

    private Page page(String path) throws IOException {
        return new Page(Path.of(path), git("show", commit + ":" + path));
    }

    private synchronized Path archive() {
        String cache = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
        Path folder = (cache.isEmpty() ? Path.of(System.getProperty("user.home"), ".cache") : Path.of(cache))
                .resolve("cantus/releases/" + commit);
        Path archive = folder.resolve("cantus-" + version + ".tar.gz");
        // The tests run in several JVMs, of which one builds.
        try (FileChannel lock = FileChannel.open(Files.createDirectories(folder).resolve("lock"), CREATE, WRITE)) {
            lock.lock();
            if (!Files.exists(archive)) {
                build(archive);
            }
            return archive;
        } catch (IOException e) {
            return abort("release " + version + " cannot be built in " + folder + ": " + e);
        }
    }

    private void build(Path archive) throws IOException {
        Path source = Files.createTempDirectory(archive.getParent(), "source");
        try {
            Path tar = source.resolve("source.tar");
            git("archive", "--output=" + tar, commit);
            run(source, "unpacked", "tar", "-xf", tar.toString());
            Outcome maven = Maven.run(
                    source, Map.of(), "-q", "-Dquick", "-Dmaven.test.skip", "-pl", "distribution", "-am", "package");
            assumeTrue(maven.status() == 0, () -> "release " + version + " does not build here: " + maven.out());
            Files.move(
                    source.resolve("distribution/target").resolve(archive.getFileName()),
                    archive,
                    StandardCopyOption.ATOMIC_MOVE);
        } finally {
            try (Stream<Path> files = Files.walk(source)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    private String git(String... arguments) throws IOException {
        return run(Page.PROJECT, "read from git history", "git", arguments);
    }

    private String run(Path folder, String purpose, String program, String... arguments) throws IOException {
        var builder = new ProcessBuilder(Tools.need(program).toString()).directory(folder.toFile());
        Stream.of(arguments).forEach(builder.command()::add);
        Process process = builder.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assumeTrue(
                process.onExit().join().exitValue() == 0,
                () -> "release " + version + " cannot be " + purpose + ": " + output);
        return output;
    }
}
