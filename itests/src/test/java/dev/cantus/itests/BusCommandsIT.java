package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Stacks;
import dev.cantus.itests.fixtures.Talker;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Cantus commands of {@code ctl}, on the unpacked distribution as it is configured when shipped. */
class BusCommandsIT {
    private static Distribution cantus;
    private static Home home;

    @BeforeAll
    static void runAGateway(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        TestBundle.of("stacks", Stacks.class)
                .writeTo(Files.createDirectories(home.deploy()).resolve("stacks.jar"));
        cantus.run(home).awaitErr("is the master of can0");
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void aJarDroppedIntoDeployPublishesUntilItIsDeleted() throws IOException {
        Path jar = TestBundle.of("talker", Talker.class).writeTo(home.deploy().resolve("talker.jar"));

        assertThat(cantus.ctl(home, "sub", "soft", "--text", "--count", "1"))
                .isEqualTo(new Outcome(0, "soft  node 0  soon  {mood=calm}\n", ""));
        await("its streams")
                .untilAsserted(() -> assertThat(subjects()).contains("periodic", "sporadic", "soft", "bulk"));

        Files.delete(jar);

        await("its streams to go")
                .untilAsserted(() -> assertThat(subjects()).doesNotContain("periodic", "sporadic", "soft", "bulk"));
    }

    @Test
    void forgetFreesASubjectButNoNodeThatIsOnTheBus() throws IOException {
        Operator operator = new Operator(home);
        operator.must("pub once 01");

        await("its stream to go")
                .untilAsserted(
                        () -> assertThat(operator.must("forget subject once")).contains("will be forgotten"));
        await("its tag to go")
                .untilAsserted(() ->
                        assertThat(operator.run("forget subject once").err()).contains("knows no subject once"));
        String own = operator.json("nodes").findValuesAsText("name").get(0);
        assertThat(operator.run("forget node " + own).err()).contains("may still be on the bus");
        assertThat(operator.run("forget stream once").status()).isEqualTo(2);
    }

    @Test
    void pubReachesSub() throws IOException {
        Launch sub = cantus.launch(
                "ctl", "--home", home.toString(), "sub", "chat", "--where", "to=you", "--count", "1", "--json");

        await("sub to have subscribed and heard").until(() -> {
            assertThat(cantus.ctl(home, "pub", "chat", "01ff", "--attribute", "to=you"))
                    .isEqualTo(new Outcome(0, "sent 1 event as srt\n", ""));
            return !sub.out().isEmpty();
        });

        assertThat(json(sub.awaitExit()).findValuesAsText("payload")).containsExactly("01ff");
    }

    @Test
    void subOnASilentSubjectEndsWhenItsClientGoes() throws IOException {
        Launch sub = cantus.launch("ctl", "--home", home.toString(), "sub", "silence");
        await("the subscription").until(BusCommandsIT::subIsRunning);

        sub.kill();

        await("the subscription to end").until(() -> !subIsRunning());
    }

    @Test
    void statusAndNodesShowTheGatewayAsMaster() throws IOException {
        JsonNode bus = json(cantus.ctl(home, "status", "--json")).at("/buses/0");
        JsonNode node = json(cantus.ctl(home, "nodes", "--json")).get(0);

        assertThat(bus.get("cycle_us").asInt()).isEqualTo(10_000);
        assertThat(node.get("name")).isEqualTo(bus.get("name"));
        assertThat(node.get("master").asBoolean()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "pub x zz, 2, hex digits",
        "pub x 01 --period 20, 2, no unit",
        "pub x 01 --period 1ms, 1, shorter than the cycle",
        "sub x --count 0, 2, at least 1",
        "sub x --seconds -1, 2, more than 0",
        "sub x --count 1 --seconds 0.1, 1, only 0 of 1",
        "readmit, 1, not isolated",
        "status --bus can9, 2, no bus can9"
    })
    void aCommandThatFailsSaysWhyInOneLine(String command, int status, String cause) throws IOException {
        Outcome outcome = cantus.ctl(home, command.split(" "));

        assertThat(outcome.status()).isEqualTo(status);
        assertThat(outcome.err()).contains(cause).hasLineCount(1);
    }

    private static List<String> subjects() throws IOException {
        return json(cantus.ctl(home, "channels", "--json")).findValuesAsText("subject");
    }

    private static boolean subIsRunning() throws IOException {
        return cantus.ctl(home, "stacks").out().contains("SubCommand.run");
    }
}
