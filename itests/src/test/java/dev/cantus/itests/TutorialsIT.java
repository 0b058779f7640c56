package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.gateway.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the manual's tutorials from an empty folder: their poms and sources, Maven, and a running gateway. */
class TutorialsIT {
    private static final Page GUIDE = Page.at(Page.PROJECT.resolve("docs/learn/guide.md"));
    private static final Page POLICIES = Page.at(Page.PROJECT.resolve("docs/learn/policies.md"));

    private final Path folder;
    private final Distribution cantus;
    private final Home home;
    private final Operator operator;

    TutorialsIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("gateway"));
        operator = new Operator(home);
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void theFirstBundlePublishes() throws IOException {
        Path jar = build(GUIDE, GUIDE.blocks("xml").get(0), "thermometer-1.0.0.jar");
        cantus.run(home);

        Files.copy(jar, home.deploy().resolve(jar.getFileName()));

        operator.awaitOutput("channels", "oven/heat");
        assertThat(operator.must("sub oven/heat --count 3 --seconds 30").lines())
                .hasSize(3)
                .allMatch(line -> line.startsWith(
                        GUIDE.blocks("").get(0).lines().findFirst().orElseThrow()));
    }

    @Test
    void thePolicyKeepsTheContractAndTakesOver() throws IOException {
        String pom = GUIDE.blocks("xml")
                .get(0)
                .replace("thermometer", "short-first")
                .replaceFirst(
                        "(?s)<dependency>.*?</dependency>",
                        Matcher.quoteReplacement(POLICIES.blocks("xml").get(0)));
        Path jar = build(POLICIES, pom, "short-first-1.0.0.jar");
        assertThat(folder.resolve("target/surefire-reports/com.example.ShortFirstTest.txt"))
                .content()
                .containsPattern("Tests run: [1-9]\\d*, Failures: 0");
        cantus.run(home);

        Files.copy(jar, home.deploy().resolve(jar.getFileName()));

        operator.awaitOutput("policy list", "short-first");
        assertThat(operator.must("policy use short-first"))
                .isEqualTo(POLICIES.blocks("").get(0));
    }

    /** Writes the page's sources where it says, and runs the Maven of this build, with its settings. */
    private Path build(Page page, String pom, String jar) throws IOException {
        Files.writeString(folder.resolve("pom.xml"), pom);
        List<String> names = page.find("(?m)^`(src/.*\\.java)`:$");
        for (int i = 0; i < names.size(); i++) {
            Path source = folder.resolve(names.get(i));
            Files.createDirectories(source.getParent());
            Files.writeString(source, page.blocks("java").get(i));
        }
        List<String> command = new ArrayList<>(List.of(
                "CANTUS=" + cantus.root(),
                "MAVEN_OPTS=-XX:TieredStopAtLevel=1 " + System.getenv().getOrDefault("MAVEN_OPTS", ""),
                System.getProperty("build.maven") + "/bin/mvn",
                "--batch-mode",
                "-Dmaven.repo.local=" + System.getProperty("build.repository"),
                "package"));
        String settings = System.getProperty("build.settings");
        if (Files.isRegularFile(Path.of(settings))) {
            command.add("--settings=" + settings);
        }
        if (System.getProperty("build.network").equals("offline=true")) {
            command.add("--offline");
        }
        Outcome outcome =
                cantus.launch(Path.of("env"), command.toArray(String[]::new)).awaitExit(Duration.ofMinutes(5));
        assertThat(outcome.status()).as(outcome.out()).isZero();
        return folder.resolve("target").resolve(jar);
    }
}
