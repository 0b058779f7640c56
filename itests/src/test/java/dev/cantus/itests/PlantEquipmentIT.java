package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Features;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Mqtt3Front;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import dev.cantus.itests.support.Reports;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** J1939, remote frames and foreign identifiers in a packaged gateway beside its master, and on MQTT in both versions. */
class PlantEquipmentIT {
    private static final String DBC = """
        BU_: Ecu Gw
        BO_ 2566852862 Winch: 8 Ecu
         SG_ Speed : 0|16@1+ (0.125,0) [0|8031.875] "rpm" Gw
        BO_ 2566856707 Totals: 10 Ecu
         SG_ First : 0|16@1+ (1,0) [0|0] "" Gw
         SG_ Last : 64|16@1+ (1,0) [0|0] "" Gw
        BO_ 2566848551 Lamp: 8 Gw
         SG_ Beacon : 0|2@1+ (1,0) [0|3] "" Ecu
        BO_ 516 Serial: 8 Ecu
         SG_ Id : 0|64@1+ (1,0) [0|0] "" Gw
        BO_ 520 Key: 8 Gw
         SG_ Id : 0|64@1+ (1,0) [0|0] "" Ecu
        BO_ 521 Relay: 1 Gw
         SG_ On : 0|1@1+ (1,0) [0|1] "" Ecu
        """;

    @TempDir
    static Path folder;

    private static Distribution cantus;
    private static Operator gateway;
    private static int port;
    private static ServerSocket oldBroker;

    @BeforeAll
    static void start() throws IOException {
        Path mosquitto = Tools.need("mosquitto");
        cantus = Distribution.unpackIn(folder);
        port = Peers.freePort();
        // A Receive Maximum above 32,767 is negative to a client that reads it with a sign.
        Files.writeString(
                folder.resolve("mosquitto.conf"),
                "listener " + port + " 127.0.0.1\nallow_anonymous true\nmax_inflight_messages 40000\n");
        cantus.launch(mosquitto, "-c", "mosquitto.conf").awaitErr("running");
        oldBroker = Mqtt3Front.before(port);
        Home home = new Home(folder.resolve("home"));
        configure(home, "dev.cantus.node", "waiting = sleep");
        configure(home, "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 8ms");
        configure(
                home,
                "dev.cantus.devices~crane",
                "dbc = " + Files.writeString(folder.resolve("crane.dbc"), DBC),
                "sends = Gw",
                "j1939 = true");
        configure(
                home,
                "dev.cantus.mqtt~new",
                "broker = tcp://127.0.0.1:" + port,
                "prefix = new",
                "up-signals = Serial, Winch@0x03, Wench",
                "down-signals = Key");
        configure(
                home,
                "dev.cantus.mqtt~old",
                "broker = tcp://127.0.0.1:" + oldBroker.getLocalPort(),
                "prefix = old",
                "up-signals = Serial",
                "down-signals = Relay",
                "up = both",
                "down = both srt 1");
        new Features(home, new Installation(cantus.root())).set(List.of("mqtt"), true);
        cantus.run(home);
        gateway = new Operator(home);
        gateway.awaitOutput("status", "new: connected", "old: connected", "does not carry Wench");
    }

    @AfterAll
    static void stop() throws IOException {
        if (cantus != null) {
            cantus.close();
            oldBroker.close();
        }
    }

    @Test
    void parameterGroupsAreFoundWhateverTheirSourceAndOnlyWhole() throws IOException {
        Launch monitor = follow("monitoring", "monitor", "device", "part", "--count", "5");
        Launch fromThree = subscriber("new/Winch@0x03/signals");

        replay(
                "18FF1004#E02EFFFFFFFFFFFF",
                "0CFF1003#FFFFFFFFFFFFFFFF",
                "1CECFF03#200A0002FF20FF00",
                "1CEBFF03#01E8030000000000",
                "1CEBFF03#0200D007FFFFFFFF");

        assertThat(monitor.awaitExit().out())
                .containsSubsequence(
                        "Winch  Speed=1500 rpm  from 0x04",
                        "Winch  Speed=not available  from 0x03",
                        "part",
                        "part",
                        "Totals  First=1000  Last=2000  from 0x03");
        assertThat(fromThree.awaitOut("Speed").out())
                .contains(
                        "\"signals\":{\"Speed\":null},\"pgn\":65296,\"source\":3,\"destination\":255,\"invalid\":{\"Speed\":\"not available\"}")
                .doesNotContain("1500");
    }

    @Test
    void itClaimsAnAddressToWriteAndToRequest() throws IOException {
        Launch monitor = follow("monitoring", "monitor", "Lamp", "18EA0527", "--json", "--count", "2");
        gateway.must("write Lamp Beacon=1");
        Launch request = cantus.launch("ctl", "--home", gateway.home().toString(), "request", "Winch", "--from", "5");

        assertThat(Reports.json(monitor.awaitExit()).findValuesAsText("payload"))
                .containsExactly("fdffffffffffffff", "10ff00");
        replay("18FF1006#0000FFFFFFFFFFFF", "18FF1005#401FFFFFFFFFFFFF");
        assertThat(request.awaitExit().out()).isEqualTo("Winch  Speed=1000 rpm  from 0x05\n");
    }

    @Test
    void integersStayExactAndTrueIsOneInEitherVersionOfMqtt() throws IOException {
        List<Launch> listeners = List.of(subscriber("new/Serial/signals"), subscriber("old/Serial/signals"));
        Launch monitor = follow("monitoring", "monitor", "Key", "Relay", "--count", "2");

        replay("204#0100000000002000");
        publish("new/Key/signals", "{\"signals\": {\"Id\": 9007199254740993}}");
        publish("old/Relay/signals", "{\"signals\": {\"On\": true}}");

        listeners.forEach(listener -> assertThat(listener.awaitOut("Id").out()).contains("\"Id\":9007199254740993}"));
        assertThat(monitor.awaitExit().out()).contains("Key  Id=9007199254740993", "Relay  On=1");
        assertThat(gateway.log()).contains("The bridge old speaks MQTT 3.1.1").doesNotContain("The bridge new speaks");
    }

    @Test
    void whatGoesUpInTheOldVersionDoesNotComeBackDown() throws IOException {
        gateway.awaitOutput("channels", "both");
        Launch listener = subscriber("old/both");
        Launch monitor = follow("monitoring", "monitor", "both", "--json", "--count", "2");

        gateway.must("pub both 41");
        listener.awaitOut("A\n");
        publish("old/both", "B");

        assertThat(Reports.json(monitor.awaitExit()).findValuesAsText("payload"))
                .containsExactly("41", "42");
    }

    @Test
    void remoteFramesAreReplayedSeenAndRecorded() throws IOException {
        Path recorded = folder.resolve("recorded.log");
        Launch recorder = follow("recording", "record", recorded.toString());
        Launch monitor = follow("monitoring", "monitor", "705", "080", "--json", "--count", "2");

        replay("705#R1", "080#");

        assertThat(Reports.json(monitor.awaitExit()).findValuesAsText("kind")).containsExactly("remote", "foreign");
        await("the recording")
                .untilAsserted(() -> assertThat(recorded).content().contains(" 705#R1\n", " 080#\n"));
        recorder.terminate();
    }

    @Test
    void foreignFramesAmongCantussIdentifiersStayForeignAndTheClashIsNamed() throws IOException {
        Launch monitor = follow("monitoring", "monitor", "foreign", "--json", "--count", "3");

        replay("00000905#000003E8000A0064", "1F01552A#00000000000000C0", "18FEF100#00");

        Outcome outcome = monitor.awaitExit();
        assertThat(Reports.json(outcome).findValuesAsText("kind")).containsExactly("foreign", "foreign", "foreign");
        assertThat(outcome.err())
                .contains("warning: 00000905 is another device's", "warning: 1F01552A is another device's");
    }

    private static void replay(String... frames) throws IOException {
        gateway.must("replay "
                + Files.write(
                        folder.resolve("replay.log"),
                        Stream.of(frames).map(frame -> "(1.0) can0 " + frame).toList()));
    }

    private static Launch follow(String started, String... command) throws IOException {
        return cantus.launch(
                        Stream.concat(Stream.of("ctl", "--home", gateway.home().toString()), Stream.of(command))
                                .toArray(String[]::new))
                .awaitErr(started);
    }

    private static Launch subscriber(String topic) throws IOException {
        return cantus.launch(
                        Tools.need("stdbuf"),
                        "-oL",
                        Tools.need("mosquitto_sub").toString(),
                        "-d",
                        "-h",
                        "127.0.0.1",
                        "-p",
                        "" + port,
                        "-t",
                        topic)
                .awaitOut("SUBACK");
    }

    private static void publish(String topic, String message) throws IOException {
        assertThat(cantus.launch(
                                Tools.need("mosquitto_pub"),
                                "-h",
                                "127.0.0.1",
                                "-p",
                                "" + port,
                                "-t",
                                topic,
                                "-m",
                                message)
                        .awaitExit()
                        .status())
                .isZero();
    }
}
