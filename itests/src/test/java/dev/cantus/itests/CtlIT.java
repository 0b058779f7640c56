package dev.cantus.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Commands;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.TestBundle;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CtlIT {
    private static Distribution cantus;

    private static Home home;
    private static Launch gateway;

    @BeforeAll
    static void runAGatewayWhosePathIsTooLongForASocket(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);

        home = new Home(folder.resolve("a long name ".repeat(10) + "for a home"));
        TestBundle.of("commands", Commands.class)
                .writeTo(Files.createDirectories(home.deploy()).resolve("commands.jar"));
        gateway = cantus.run(home);
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void argumentsArriveAsTypedAndEachStreamKeepsItsOutput() throws IOException {
        assertThat(cantus.ctl(home, "repeat", "0010", "a|b", "$x", "", "it's", "null", "@file", "--json", "--help"))
                .isEqualTo(new Outcome(0, "[0010, a|b, $x, , it's, null, @file, --json, --help]\n", "9\n"));
    }

    @Test
    void theHomeMayFollowTheCommandUpToADoubleDash() throws IOException {
        assertThat(cantus.cantus("ctl", "repeat", "a", "--home", home.toString(), "--", "--home=b")
                        .out())
                .isEqualTo("[a, --, --home=b]\n");
    }

    @Test
    void badInputAndRefusalEachHaveAStatusAndNoStackTrace() throws IOException {
        assertThat(cantus.ctl(home, "reject")).isEqualTo(new Outcome(2, "", "that makes no sense\n"));
        assertThat(cantus.ctl(home, "refuse")).isEqualTo(new Outcome(1, "", "that does not fit\n"));
    }

    @Test
    void anUnknownCommandGetsTheListOfCommands() throws IOException {
        Outcome outcome = cantus.ctl(home, "repaet");

        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).startsWith("unknown command 'repaet'").contains("repeat");
    }

    @Test
    void helpListsTheCantusCommandsFirst() throws IOException {
        assertThat(cantus.ctl(home, "help").out()).containsSubsequence("repeat", "print the arguments", " lb ", "scr:");
    }

    @Test
    void theShellReadsPipedCommandsAndGivesTheWorstStatus() throws IOException {
        Launch shell = cantus.launch("ctl", "--home", home.toString()).input("repeat 'a b' 007\nrefuse\nrepeat\n");

        assertThat(shell.awaitExit()).isEqualTo(new Outcome(1, "[a b, 007]\n[]\n", "2\nthat does not fit\n0\n"));
    }

    @Test
    void aStreamingCommandIsInterruptedWhenItsClientLeaves() throws IOException {
        Launch client =
                cantus.launch("ctl", "--home", home.toString(), "follow").awaitOut("following");
        assertThat(gateway.err()).doesNotContain("follow was interrupted");

        client.kill();

        gateway.awaitErr("follow was interrupted");
    }

    @Test
    void aJarIsInstalledFromTheUsersFolderAndWhatItLacksIsARefusal() throws IOException {
        Manifest manifest = new Manifest();
        manifest.read(new ByteArrayInputStream("""
            Manifest-Version: 1.0
            Bundle-ManifestVersion: 2
            Bundle-SymbolicName: needy
            Import-Package: com.example.absent
            """.getBytes(UTF_8)));
        new JarOutputStream(Files.newOutputStream(home.root().resolve("a.jar")), manifest).close();

        assertThat(new Operator(home).must("install a.jar")).matches("\\d+\n");

        assertThat(cantus.ctl(home, "resolve", "dev.cantus.api").status()).isZero();
        assertThat(cantus.ctl(home, "resolve", "needy").status()).isOne();
        Outcome start = cantus.ctl(home, "start", "needy");
        assertThat(start.status()).isOne();
        assertThat(start.err()).contains("com.example.absent");
        assertThat(cantus.ctl(home, "uninstall", "needy").status()).isZero();
        assertThat(cantus.ctl(home, "resolve").status()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"start", "start 9999", "stop dev.cantus.api absent", "install missing.jar", "refresh -x"})
    void aWrongBundleOrFileIsBadInput(String command) throws IOException {
        assertThat(new Operator(home).run(command).status()).isEqualTo(2);
        assertThat(new Operator(home).must("lb -s dev.cantus.api")).contains("Active");
    }

    @Test
    void aBundleIsStoppedAndStartedByItsName() throws IOException {
        assertThat(cantus.ctl(home, "stop", "dev.cantus.shell")).isEqualTo(new Outcome(0, "", ""));
        assertThat(cantus.ctl(home, "status").err()).startsWith("unknown command");

        assertThat(cantus.ctl(home, "start", "dev.cantus.shell")).isEqualTo(new Outcome(0, "", ""));
        assertThat(cantus.ctl(home, "status").status()).isZero();
    }

    @Test
    void aMergedBundleAnswersToItsFormerName() throws IOException {
        assertThat(cantus.ctl(home, "headers", "dev.cantus.commands").out()).contains("dev.cantus.shell");

        assertThat(cantus.ctl(home, "stop", "dev.cantus.commands")).isEqualTo(new Outcome(0, "", ""));
        assertThat(cantus.ctl(home, "status").err()).startsWith("unknown command");

        assertThat(cantus.ctl(home, "start", "dev.cantus.commands")).isEqualTo(new Outcome(0, "", ""));
        assertThat(cantus.ctl(home, "status").status()).isZero();
    }

    @Test
    void refreshReturnsOnceTheImportersAreBack() throws IOException {
        Operator operator = new Operator(home);
        operator.must("update dev.cantus.management");

        operator.must("refresh");

        assertThat(operator.must("status --help")).contains("--bus");
    }

    @Test
    void theConsoleCanUpdateItself() throws IOException {
        assertThat(cantus.ctl(home, "update", "dev.cantus.console")).isEqualTo(new Outcome(0, "", ""));

        assertThat(cantus.ctl(home, "scr:list").out()).contains("dev.cantus.console.Console");
    }

    @Test
    void whatACommandLogsStaysOnTheGatewayAndForgesNoLine() throws IOException {
        assertThat(cantus.ctl(home, "note", "one\nforged\r\u001b[2J")).isEqualTo(new Outcome(0, "", ""));

        gateway.awaitErr("one?forged??[2J");
        assertThat(home.data().resolve("log/cantus.log"))
                .content()
                .contains("Commands.note(")
                .doesNotContain("\nforged", "\r", "\u001b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"own", "context"})
    void aBundleCannotReachTheClassPath(String loader) throws IOException {
        assertThat(cantus.ctl(home, "load", loader, "picocli.CommandLine").status())
                .isEqualTo(1);
    }
}
