package dev.cantus.itests.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A project that was made from a release's manual builds and runs, unchanged, with today's distribution. */
class ReleasedManualIT {
    private final Path folder;
    private final Distribution today;

    ReleasedManualIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        today = Distribution.unpackIn(folder);
    }

    @AfterEach
    void stop() {
        today.close();
    }

    @ParameterizedTest
    @EnumSource
    void theFirstBundlePublishes(Release release) throws IOException {
        tutorials(release).followTheGuide();
    }

    @ParameterizedTest
    @EnumSource
    void thePolicyKeepsTheContractAndTakesOver(Release release) throws IOException {
        tutorials(release).followThePolicyPage();
    }

    /** Only a refusal reaches the classes that word it, which are in a jar that the pom does not list. */
    @ParameterizedTest
    @EnumSource
    void theContractExplainsWhyAPolicyIsBad(Release release) throws IOException {
        ReleasedTutorials tutorials = tutorials(release);
        tutorials.writeThePolicy();
        Path source = folder.resolve("src/main/java/com/example/ShortFirst.java");
        Files.writeString(source, Files.readString(source).replace("? order :", "? -order :"));

        assertThat(tutorials.build().out())
                .containsPattern("a light set is refused: .*\\d ms")
                .contains("Failures: 1, Errors: 0");
    }

    @ParameterizedTest
    @EnumSource
    void itsJarPathsHoldTodaysJarsInTheTreeAndTheArchive(Release release) throws IOException {
        assertHoldsTodaysJars(Path.of(System.getProperty("cantus.install")), release);
        assertHoldsTodaysJars(today.root(), release);
    }

    @ParameterizedTest
    @EnumSource
    void itsJarPathsHoldTodaysJarsInTheDebianPackage(Release release) throws IOException {
        String deb = System.getProperty("cantus.deb");
        assumeTrue(Files.exists(Path.of(deb)), "-Dquick builds no Debian package");

        assertThat(today.launch(Tools.need("dpkg-deb"), "--extract", deb, "deb").awaitExit())
                .returns(0, Outcome::status);

        assertHoldsTodaysJars(folder.resolve("deb/usr/share/cantus"), release);
    }

    private static void assertHoldsTodaysJars(Path root, Release release) throws IOException {
        List<String> paths = Stream.of(release.guide(), release.policies())
                .flatMap(page -> page.find("((?:features/\\w+|testing|examples)/[\\w.-]+\\.jar)").stream())
                .toList();
        assertThat(paths)
                .isNotEmpty()
                .allSatisfy(path -> assertThat(root.resolve(path))
                        .hasSameBinaryContentAs(
                                root.resolve(path.replace(release.version, System.getProperty("cantus.version")))));
    }

    private ReleasedTutorials tutorials(Release release) throws IOException {
        return new ReleasedTutorials(release.guide(), release.policies(), today, folder);
    }
}
