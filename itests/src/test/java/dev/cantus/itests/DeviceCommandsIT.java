package dev.cantus.itests;

import static dev.cantus.itests.DevicesIT.ENGINE;
import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands for devices and logs, on the unpacked distribution with its master running. */
class DeviceCommandsIT {
    private static final String TRIP = """
            (10.000000) can0 100#70177D0200000000
            (10.000000) can0 7FF#01
            (10.300000) can0 101#FFFFFFFFFFFFFFFF
            (10.300000) can0 102#0000C07F
            """;

    private static Distribution cantus;
    private static Home home;
    private static Path scratch;

    @BeforeAll
    static void runAGateway(@TempDir Path folder) throws IOException {
        scratch = folder;
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        Path etc = Files.createDirectories(home.root().resolve("etc"));
        // A host that stalls for a whole cycle makes the trigger late, which would count as a loss.
        Files.writeString(etc.resolve("dev.cantus.master~can0.cfg"), "cycle = 200ms\nhost-latency = 20ms\n");
        Files.writeString(etc.resolve("dev.cantus.node.cfg"), "waiting = sleep\n");
        Files.copy(ENGINE, etc.resolve("engine.dbc"));
        Files.writeString(etc.resolve("dev.cantus.devices~engine.cfg"), "dbc = etc/engine.dbc\nsends = FanCommand\n");
        assertThat(cantus.run(home).err())
                .containsSubsequence("The master of can0 allows for the devices", "Running in");
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void decodePrintsExactAndValidJsonUpToABadLine() throws IOException {
        Outcome outcome = cantus.launch("decode", ENGINE.toString(), "-", "--json")
                .input(TRIP + "(11.0) can0 100#1\n")
                .awaitExit();

        assertThat(outcome.out()).isEqualTo("""
                [{"message":"EngineData","signals":{"Speed":1500,"Coolant":85,"Gear":2}}
                ,{"message":"Odometer","signals":{"Ticks":18446744073709551615}}
                ,{"message":"Mixture","signals":{"Lambda":"NaN"}}
                ]
                """);
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err())
                .isEqualTo(
                        "cantus: standard input:5: the data '1' is not pairs of hex digits; --skip-bad-lines would go on\n");
    }

    @Test
    void decodeFindsParameterGroupsOnRequestAndSaysWhenItCould() throws IOException {
        String dbc = Files.writeString(
                        scratch.resolve("winch.dbc"),
                        "BU_: Ecu\nBO_ 2566852862 Winch: 8 Ecu\n SG_ Speed : 0|16@1+ (0.125,0) [0|8000] \"rpm\" Ecu\n")
                .toString();
        String log = Files.writeString(
                        scratch.resolve("winch.log"), "(1.0) can0 18FF1003#E02E\n(1.1) can0 0CFF1004#FFFF\n")
                .toString();

        assertThat(cantus.cantus("decode", dbc, log).err()).contains("2 of those would match by their PGN");
        assertThat(cantus.cantus("decode", dbc, log, "--j1939").out())
                .contains("Winch  Speed=1500 rpm  from 0x03\n", "Winch  Speed=not available  from 0x04\n");
        assertThat(json(cantus.cantus("decode", dbc, log, "--j1939", "--json", "--times"))
                        .get(1))
                .hasToString(
                        "{\"time_s\":1.1,\"bus\":\"can0\",\"message\":\"Winch\",\"signals\":{\"Speed\":null},\"pgn\":65296,\"source\":4,\"destination\":255,\"invalid\":{\"Speed\":\"not available\"}}");
    }

    @Test
    void replayKeepsDeltaTimesAndSkipsATornLineOnRequest() throws IOException {
        String frame = " (000.%s)  can0  7FE   [1]  01\n";
        Path log = Files.writeString(
                scratch.resolve("delta.log"),
                frame.formatted("000000") + "(0\n" + frame.formatted("400000").repeat(3));
        assertThat(cantus.ctl(home, "replay", log.toString()).status()).isEqualTo(2);
        Launch monitor = follow("monitoring", "monitor", "7FE", "--json", "--count", "4");

        Outcome outcome = cantus.ctl(home, "replay", log.toString(), "--skip-bad-lines");

        assertThat(outcome.err()).startsWith("warning: skipped 1 bad line");
        JsonNode frames = json(monitor.awaitExit());
        assertThat(frames.get(3).get("time_us").asLong()
                        - frames.get(0).get("time_us").asLong())
                .as("no burst")
                .isGreaterThan(600_000);
    }

    @Test
    void monitorNamesWhatIsReplayedWrittenAndPublished() throws IOException {
        Launch monitor = follow("monitoring", "monitor", "device", "cha*", "--count", "5");

        assertThat(cantus.ctl(
                                home,
                                "replay",
                                Files.writeString(scratch.resolve("trip.log"), TRIP)
                                        .toString())
                        .out())
                .startsWith("replayed 4 frames");
        assertThat(cantus.ctl(home, "write", "FanCommand", "Duty=40", "Mode=Manual"))
                .isEqualTo(new Outcome(0, "sent FanCommand [Duty=40 %, Mode=1 (Manual)]\n", ""));
        cantus.ctl(home, "pub", "chat", "01ff");

        assertThat(monitor.awaitExit().out())
                .containsSubsequence(
                        "100  device    EngineData  Speed=1500 rpm  Coolant=85 degC  Gear=2 (Drive)\n",
                        "Odometer  Ticks=18446744073709551615\n",
                        "FanCommand  Duty=40 %  Mode=1 (Manual)\n",
                        "soft      chat  node 0  01ff\n");
        JsonNode messages = json(cantus.ctl(home, "devices", "--json")).get("messages");
        assertThat(messages.findValuesAsText("state")).containsExactly("silent", "heard", "heard", "ours");
    }

    @Test
    void protocolFramesAreShownOnRequestAndNeverReplayedAtAMaster() throws IOException {
        JsonNode frames = json(cantus.ctl(home, "monitor", "--all", "--json", "--count", "5"));
        assertThat(frames.findValuesAsText("kind")).contains("trigger");
        Path log = Files.writeString(scratch.resolve("own.log"), "can0 00000000#00\n");

        assertThat(cantus.ctl(home, "replay", log.toString()).err())
                .startsWith("left out 1 frame with identifiers of Cantus");
    }

    @Test
    void aFileIsSoughtInTheUsersFolderAndIsNotOverwritten() throws IOException {
        Path kept = Files.writeString(scratch.resolve("kept.log"), "precious");

        assertThat(cantus.ctl(home, "record", "kept.log"))
                .isEqualTo(new Outcome(1, "", kept + " exists; --force overwrites it\n"));
        assertThat(kept).hasContent("precious");
        assertThat(cantus.ctl(home, "record", "new.log", "--count", "1").status())
                .isZero();
        assertThat(scratch.resolve("new.log")).isNotEmptyFile();
    }

    @ParameterizedTest
    @ValueSource(strings = {"nmea2000-autopilot.log", "nmea2000-actisense.log"})
    void aForeignLogReplaysBesideTheMasterAndIsRecordedAsItWas(String name) throws IOException {
        Path log = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../shared"), "data", "logs", name)
                .toAbsolutePath();
        assumeTrue(Files.exists(log), "there is no " + log + "; set CANTUS_SHARED");
        List<String> frames = frames(log);
        Path copy = scratch.resolve(name);
        JsonNode before = json(cantus.ctl(home, "status", "--json")).findValue("losses");
        Launch recorder = follow("recording", "record", copy.toString());

        JsonNode result = json(cantus.ctl(home, "replay", log.toString(), "--speed", "20", "--json"));

        assertThat(result.get("sent").asInt()).isEqualTo(frames.size());
        await("the recording").untilAsserted(() -> assertThat(frames(copy)).isEqualTo(frames));
        recorder.terminate();
        assertThat(json(cantus.ctl(home, "status", "--json")).findValue("losses"))
                .isEqualTo(before);
    }

    private static Launch follow(String started, String... command) throws IOException {
        Stream<String> words = Stream.concat(Stream.of("ctl", "--home", home.toString()), Stream.of(command));
        return cantus.launch(words.toArray(String[]::new)).awaitErr(started);
    }

    /** Returns the frames of a log, but for Cantus's triggers and control frames, whose identifiers start with 00. */
    private static List<String> frames(Path log) throws IOException {
        return Files.readAllLines(log).stream()
                .filter(line -> line.startsWith("("))
                .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                .filter(frame -> !frame.startsWith("00"))
                .toList();
    }
}
