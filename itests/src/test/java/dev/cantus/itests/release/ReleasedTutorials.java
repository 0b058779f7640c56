package dev.cantus.itests.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Maven;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;

/** Follows the two tutorials of a released manual from an empty folder: their poms and sources, Maven, and a running gateway. */
record ReleasedTutorials(Page guide, Page policies, Distribution cantus, Path folder) {
    /** Builds and deploys the guide's bundle, which must publish what the page shows. */
    void followTheGuide() throws IOException {
        write(guide, guide.blocks("xml").get(0));
        Operator operator = buildAndDeploy("thermometer-1.0.0.jar");

        operator.awaitOutput("channels", "oven/heat");
        String shown = guide.blocks("").get(0).lines().findFirst().orElseThrow();
        assertThat(operator.must("sub oven/heat --count 3 --seconds 30").lines())
                .hasSize(3)
                .allMatch(line -> line.startsWith(shown));
    }

    /** Builds and deploys the page's policy, which must keep the contract and take over. */
    void followThePolicyPage() throws IOException {
        writeThePolicy();
        Operator operator = buildAndDeploy("short-first-1.0.0.jar");

        assertThat(folder.resolve("target/surefire-reports/com.example.ShortFirstTest.txt"))
                .content()
                .containsPattern("Tests run: [1-9]\\d*, Failures: 0");
        operator.awaitOutput("policy list", "short-first");
        assertThat(operator.must("policy use short-first"))
                .isEqualTo(policies.blocks("").get(0));
    }

    /** Writes the policy's pom and sources. */
    void writeThePolicy() throws IOException {
        write(
                policies,
                guide.blocks("xml")
                        .get(0)
                        .replace("thermometer", "short-first")
                        .replaceFirst(
                                "(?s)<dependency>.*?</dependency>",
                                Matcher.quoteReplacement(policies.blocks("xml").get(0))));
    }

    Outcome build() throws IOException {
        return Maven.run(folder, Map.of("CANTUS", cantus.root().toString()), "package");
    }

    private void write(Page page, String pom) throws IOException {
        Files.writeString(folder.resolve("pom.xml"), pom);
        List<String> names = page.find("(?m)^`(src/.*\\.java)`:$");
        for (int i = 0; i < names.size(); i++) {
            Path source = folder.resolve(names.get(i));
            Files.createDirectories(source.getParent());
            Files.writeString(source, page.blocks("java").get(i));
        }
    }

    private Operator buildAndDeploy(String jar) throws IOException {
        Outcome outcome = build();
        assertThat(outcome.status()).as(outcome.out()).isZero();
        Home home = new Home(folder.resolve("gateway"));
        cantus.run(home);
        Files.copy(folder.resolve("target").resolve(jar), home.deploy().resolve(jar));
        return new Operator(home);
    }
}
