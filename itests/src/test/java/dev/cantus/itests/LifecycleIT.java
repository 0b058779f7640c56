package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Greeter;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starting and stopping the packaged gateway. */
class LifecycleIT {
    @TempDir
    Path folder;

    private Distribution cantus;
    private Home home;

    @BeforeEach
    void unpack() throws IOException {
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("my home (2)"));
    }

    @AfterEach
    void killLeftovers() {
        cantus.close();
    }

    @Test
    void runsFromStartToSigtermOnTheDefaultJdk() throws IOException {
        runFromStartToSigterm();
    }

    @Test
    void runsFromStartToSigtermOnJdk25() throws IOException {
        cantus.on(Distribution.jdk25());
        runFromStartToSigterm();
    }

    @Test
    void aSmallHeapWillDoAndABadPriorityCostsTheNodeNoName() throws IOException {
        Files.writeString(
                Files.createDirectories(home.etc()).resolve("dev.cantus.node.cfg"), "name = gw7\npriority = 100\n");

        Launch gateway = cantus.launch(
                Path.of("env"),
                "CANTUS_JAVA_OPTS=-Xmx100m",
                cantus.root().resolve("bin/cantus").toString(),
                "run",
                "--home",
                home.toString());

        assertThat(gateway.awaitErr("Running in").err()).contains("is refused", "priority", "Node gw7 is on can0");
    }

    @Test
    void aKilledGatewayLeavesNothingInTheWay() throws IOException {
        cantus.run(home).kill();
        assertRefused(cantus.ctl(home, "lb"), "no gateway is running in " + home);

        Files.writeString(home.etc().resolve("greeter.cfg"), "name = Ada");
        TestBundle.of("greeter", Greeter.class).writeTo(home.deploy().resolve("greeter.jar"));
        Launch gateway = cantus.run(home);

        assertThat(gateway.err()).contains("hello Ada").doesNotContain("hello nobody");
        assertThat(cantus.ctl(home, "stop", "0").status()).isZero();
        assertThat(gateway.awaitExit().status()).isZero();
    }

    @Test
    void aHomeThatCannotWorkIsRefusedWithTheCause() throws IOException {
        Path logback = Files.writeString(Files.createDirectories(home.etc()).resolve("logback.xml"), "\n<config");
        Path file = Files.createFile(folder.resolve("file"));

        assertRefused(cantus.cantus("run", "--home", home.toString()), logback + ":2: ");
        assertRefused(cantus.cantus("run", "--home", file.toString()), "cannot start a gateway in " + file);
        assertRefused(cantus.cantus("run", "--home", "100%"), "'%'");
    }

    @Test
    void badUsageGetsALineAndAHint() throws IOException {
        assertThat(cantus.cantus("run", "--hmoe"))
                .isEqualTo(new Outcome(2, "", "cantus: Unknown option: '--hmoe'\nTry 'cantus run --help'.\n"));
    }

    @Test
    void theScriptWorksThroughARelativeLink() throws IOException {
        Path link = Files.createSymbolicLink(
                folder.resolve("link"), folder.relativize(cantus.root().resolve("bin/cantus")));

        assertThat(cantus.launch(link, "--version").awaitExit().out()).matches("cantus \\d+\\.\\d+\\.\\d+\n");
    }

    @Test
    void aMissingOrOldJavaIsNamed() throws IOException {
        Path jdk = folder.resolve("jdk");
        assertRefused(cantus.on(jdk).cantus("--version"), "has no bin/java");

        Files.createFile(Files.createDirectories(jdk.resolve("bin")).resolve("java"))
                .toFile()
                .setExecutable(true);
        Files.writeString(jdk.resolve("release"), "JAVA_VERSION=\"11.0.2\"\n");
        assertRefused(cantus.cantus("--version"), "Java 17 or newer is needed");
    }

    private void runFromStartToSigterm() throws IOException {
        List<Path> installed = installedFiles();
        Launch gateway = cantus.run(home);

        Outcome bundles = cantus.ctl(home, "lb", "-s");
        assertThat(bundles.out()).contains("dev.cantus.can").doesNotContain("Installed", "Resolved");
        assertThat(bundles.err()).isEmpty();
        assertRefused(cantus.cantus("run", "--home", home.toString()), "a gateway is already running in " + home);
        TestBundle.of("greeter", Greeter.class).writeTo(home.deploy().resolve("greeter.jar"));
        gateway.awaitErr("hello nobody");

        Outcome end = gateway.terminate();
        assertThat(end.out()).isEmpty();
        assertThat(end.err()).contains("goodbye nobody").doesNotContain("WARNING", "ERROR");
        assertThat(home.data().resolve("log/cantus.log")).content().contains("goodbye nobody");
        assertThat(home.data().resolve("ctl.sock")).doesNotExist();
        assertThat(installedFiles()).as("the install folder may be read-only").isEqualTo(installed);
    }

    private List<Path> installedFiles() throws IOException {
        try (Stream<Path> files = Files.walk(cantus.root())) {
            return files.sorted().toList();
        }
    }

    private static void assertRefused(Outcome outcome, String cause) {
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).startsWith("cantus: ").contains(cause).hasLineCount(1);
    }
}
