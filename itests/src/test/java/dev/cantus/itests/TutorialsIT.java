package dev.cantus.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Maven;
import dev.cantus.itests.support.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the commands of the manual's tutorials as they stand there, from an empty folder outside the checkout. */
class TutorialsIT {
    private static final Page GUIDE = Page.at(Page.PROJECT.resolve("docs/learn/guide.md"));
    private static final Page POLICIES = Page.at(Page.PROJECT.resolve("docs/learn/policies.md"));

    private final Distribution cantus;
    private final Path folder;
    private final Home home;

    TutorialsIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("gateway"));
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void threeCommandsGiveATestedBundleThatPublishes() throws IOException {
        follow(GUIDE, "thermometer", "Thermometer");

        String shown = GUIDE.blocks("").get(0).lines().findFirst().orElseThrow();
        assertThat(run(command(GUIDE, "cantus ctl sub")).lines()).hasSize(3).allMatch(line -> line.startsWith(shown));
    }

    @Test
    void threeCommandsGiveAPolicyThatKeepsTheContractAndTakesOver() throws IOException {
        follow(POLICIES, "short-first", "ShortFirst");

        assertThat(run(command(POLICIES, "cantus ctl policy use")))
                .isEqualTo(POLICIES.blocks("").get(0));
    }

    @Test
    void aFolderThatHoldsSomethingIsLeftAlone() throws IOException {
        Path pom =
                Files.writeString(Files.createDirectory(folder.resolve("taken")).resolve("pom.xml"), "mine");

        assertThat(cantus.cantus("new", "taken").status()).isEqualTo(2);
        assertThat(pom).hasContent("mine");
    }

    @ParameterizedTest
    @ValueSource(strings = {"api", "can", "node", "scheduling", "policy-contract", "testkit"})
    void eachPublicArtifactHasItsSourcesAndJavadoc(String name) {
        String version = System.getProperty("cantus.version");
        Path artifact =
                cantus.root().resolve("repository/dev/cantus/cantus-" + name).resolve(version);

        assertThat(Stream.of(".pom", ".jar", "-sources.jar", "-javadoc.jar"))
                .allSatisfy(ending -> assertThat(artifact.resolve("cantus-" + name + "-" + version + ending))
                        .isNotEmptyFile());
        assertThat(cantus.root().resolve("docs/learn/guide.md")).hasSameTextualContentAs(GUIDE.file());
    }

    private void follow(Page page, String project, String mainClass) throws IOException {
        cantus.run(home);
        List<String> commands = page.blocks("sh").stream()
                .filter(block -> block.startsWith("cantus new"))
                .findFirst()
                .orElseThrow()
                .lines()
                .toList();
        assertThat(commands).hasSize(3);
        for (String command : commands) {
            run(command);
        }

        Path made = folder.resolve(project);
        assertThat(made.resolve("pom.xml")).content().doesNotContain("systemPath");
        assertThat(made.resolve("target/surefire-reports/com.example." + mainClass + "Test.txt"))
                .content()
                .containsPattern("Tests run: [1-9]\\d*, Failures: 0");
        assertThat(made.resolve("src/main/java/com/example/" + mainClass + ".java"))
                .content(UTF_8)
                .endsWith(page.blocks("java").get(0));
        assertThat(made.resolve("src/test/java/com/example/" + mainClass + "Test.java"))
                .content(UTF_8)
                .endsWith(page.blocks("java").get(1));
    }

    private static String command(Page page, String start) {
        return page.blocks("sh").stream()
                .flatMap(String::lines)
                .filter(line -> line.startsWith(start))
                .findFirst()
                .orElseThrow();
    }

    private String run(String command) throws IOException {
        String[] words = command.replaceFirst(" +#.*", "").split(" +", -1);
        String[] arguments = Arrays.copyOfRange(words, 1, words.length);
        Outcome outcome = words[0].equals("mvn")
                ? Maven.runWithoutCantus(folder, arguments)
                : words[1].equals("ctl")
                        ? cantus.ctl(home, Arrays.copyOfRange(words, 2, words.length))
                        : cantus.cantus(arguments);
        assertThat(outcome.status()).as("%s: %s", command, outcome).isZero();
        return outcome.out();
    }
}
