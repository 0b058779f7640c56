package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Features;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two packaged gateways, each on a virtual bus of its own, and Mosquitto between them with TLS and passwords. */
class MqttIT {
    @TempDir
    static Path folder;

    private static Distribution cantus;
    private static Launch broker;
    private static Operator east;
    private static Operator west;
    private static int port;

    @BeforeAll
    static void start() throws IOException {
        Tools.need("mosquitto");
        cantus = Distribution.unpackIn(folder);
        port = Peers.freePort();
        run(
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "ec",
                "-pkeyopt",
                "ec_paramgen_curve:P-256",
                "-nodes",
                "-subj",
                "/CN=broker",
                "-addext",
                "subjectAltName=IP:127.0.0.1",
                "-keyout",
                "key.pem",
                "-out",
                "ca.pem");
        run("mosquitto_passwd", "-b", "-c", "passwords", "plant", "secret");
        Files.write(
                folder.resolve("mosquitto.conf"),
                List.of(
                        "user " + System.getProperty("user.name"),
                        "listener " + port + " 127.0.0.1",
                        "certfile ca.pem",
                        "keyfile key.pem",
                        "password_file passwords",
                        "message_size_limit 200"));
        startBroker();
        east = gateway(
                "east",
                "up = speed, both, a/+/#, log",
                "down = both srt 1, key srt 1",
                "up-match = line/**",
                "up-values = line/*/heat",
                "down-values = setpoint",
                "down-rate = 5",
                "up-signals = EngineData",
                "down-signals = FanCommand",
                "backlog = 3");
        west = gateway("west", "up = both, burst, large", "down = speed srt 2, both srt 1");
        east.awaitOutput("status", "plant: connected");
        west.awaitOutput("status", "plant: connected");
        east.awaitOutput("channels", "both", "key");
        west.awaitOutput("channels", "both", "speed");
    }

    @AfterAll
    static void stop() {
        if (cantus != null) {
            cantus.close();
        }
    }

    @Test
    void aHardStreamCrossesAsSoftAndOutlivesTheBroker() throws IOException {
        east.must("stream add speed --period 200ms --bytes 2");
        east.must("pub speed 01f4");
        try {
            assertThat(west.must("sub speed --count 2")).contains("01f4", "cantus.bridge=plant");
            assertThat(west.streams("class")).containsEntry("speed", "srt");
            assertThat(west.must("sub speed --own-bus --seconds 0.6")).isEmpty();
            assertThat(subscriber("cantus/speed", "%x").awaitOut("01f4\n").out())
                    .contains("01f4");

            broker.kill();

            await("the backlog to overflow")
                    .until(() -> bridge(east).at("/losses/backlog-full").asLong() > 0);
            assertThat(bridge(east).get("backlog").asInt()).isLessThanOrEqualTo(3);
            assertThat(bridge(east).get("connected").asBoolean()).isFalse();
            assertThat(east.json("sub speed --count 3")).hasSize(3);
            startBroker();
            assertThat(west.json("sub speed --count 2")).hasSize(2);
            assertThat(east.log()).containsOnlyOnce("This gateway is the master");
        } finally {
            east.must("stream remove speed");
        }
    }

    @Test
    void aSubjectThatGoesBothWaysDoesNotLoop() throws IOException {
        Launch listener = subscriber("cantus/both", "%x");
        long downAtWest = bridge(west).get("down").asLong();

        east.must("pub both 2a");
        await("the event at the other gateway")
                .until(() -> bridge(west).get("down").asLong() > downAtWest);
        west.must("pub both 2b");

        assertThat(listener.awaitOut("2b\n").out().lines().filter(line -> line.startsWith("2")))
                .containsExactly("2a", "2b");
    }

    @Test
    void wildcardsStayTextAndAttributesAndExpiryGoUp() throws IOException {
        Launch listener = subscriber("cantus/a/#", "%t %x expiry=%E %P");

        east.must("pub a/+/# 07 --expiry 90s --attribute unit=mm");

        assertThat(listener.awaitOut("expiry-ms").out())
                .containsPattern("cantus/a/%2B/%23 07 expiry=(89|90) unit:mm cantus.expiry-ms:8\\d{4}");
    }

    @Test
    void onlyWhatIsListedComesDownAndNoFasterThanTheLimit() throws IOException {
        long before = bridge(east).get("down").asLong();

        publish("cantus/log", "-m", "x");
        publish("cantus/key", "-m", "too long");
        await("the refusal").until(() -> bridge(east).at("/losses/malformed").asLong() > 0);
        assertThat(bridge(east).get("down").asLong()).isEqualTo(before);
        publish("cantus/key", "-m", "k", "--repeat", "200");

        await("all to be accounted for")
                .until(() -> bridge(east).get("down").asLong()
                                - before
                                + bridge(east).at("/losses/too-fast").asLong()
                        == 200);
        assertThat(bridge(east).get("down").asLong() - before).isBetween(4L, 100L);
    }

    @Test
    void aBurstGoesUpOnceAndAnEventThatTheBrokerRefusesHoldsUpNoOther() throws IOException {
        long before = bridge(west).get("up").asLong();
        west.must("pub burst 01 --count 300");
        await("the burst").until(() -> bridge(west).get("up").asLong() == before + 300);
        assertThat(west.log()).doesNotContain("in progress");

        west.must("pub large --text " + "x".repeat(300));
        west.must("pub burst 02");

        await("the event behind it").until(() -> bridge(west).get("up").asLong() > before + 300);
        await("the refusal")
                .untilAsserted(() -> assertThat(
                                bridge(west).at("/losses/refused-by-broker").asLong())
                        .isOne());
    }

    @Test
    void aSubjectThatMatchesAPatternGoesUpAsBytesAndAsValues() throws IOException {
        Launch bytes = subscriber("cantus/line/+/heat", "%t %x");
        Launch values = subscriber("cantus/line/+/heat/values", "%C %p");

        east.must("pub line/7/heat heat=21.5 on=true --fields heat:int16*0.1,on:bool");

        assertThat(bytes.awaitOut("cantus/line/7/heat 00d780").out()).containsOnlyOnce("00d780");
        assertThat(values.awaitOut("}}").out())
                .contains("application/json {\"subject\":\"line/7/heat\",\"values\":{\"heat\":21.5,\"on\":true}}");
    }

    @Test
    void valuesComeDownWithTheFieldsThatTheBusKnows() throws IOException {
        try (Launch other = cantus.launch(
                        "ctl",
                        "--home",
                        east.home().toString(),
                        "pub",
                        "setpoint",
                        "count=1",
                        "--fields",
                        "count: int64",
                        "--count",
                        "100000");
                Launch heard = cantus.launch(
                        "ctl", "--home", east.home().toString(), "sub", "setpoint", "--where", "cantus.bridge=plant")) {
            await("the value on the bus").until(() -> {
                publish("cantus/setpoint/values", "-m", "{\"values\": {\"count\": 9007199254740993}}");
                Thread.sleep(300);
                return !heard.out().isEmpty();
            });

            assertThat(heard.out()).as(other.err()).contains("count=9007199254740993");
        }
    }

    @Test
    void signalsCrossAsJson() throws Exception {
        Launch listener = subscriber("cantus/EngineData/signals", "%C %p");
        east.must("write EngineData Coolant=91");
        assertThat(listener.awaitOut("Coolant").out())
                .contains("application/json {\"message\":\"EngineData\"", "\"Coolant\":91.0");

        Launch heard = cantus.launch("ctl", "--home", east.home().toString(), "monitor", "FanCommand");
        await("the frame on the bus").until(() -> {
            publish("cantus/FanCommand/signals", "-m", "{\"signals\": {\"Duty\": 40}}");
            Thread.sleep(300);
            return heard.out().contains("Duty");
        });
        assertThat(heard.out()).contains("40");
        heard.close();
    }

    private static Operator gateway(String name, String... lines) throws IOException {
        Home home = new Home(folder.resolve(name));
        configure(home, "dev.cantus.node", "waiting = sleep");
        configure(home, "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 8ms");
        configure(
                home,
                "dev.cantus.devices~engine",
                "dbc = " + Path.of("src/test/resources/engine.dbc").toAbsolutePath(),
                "sends = FanCommand, EngineData");
        configure(
                home,
                "dev.cantus.mqtt~plant",
                "broker = ssl://127.0.0.1:" + port,
                "ca-file = ../ca.pem",
                "username = plant",
                "password = secret",
                String.join("\n", lines));
        new Features(home, new Installation(cantus.root())).set(List.of("mqtt"), true);
        cantus.run(home);
        return new Operator(home);
    }

    private static JsonNode bridge(Operator gateway) throws IOException {
        return gateway.json("status").at("/buses/0/bridges/0");
    }

    private static void startBroker() throws IOException {
        broker = cantus.launch(Tools.need("mosquitto"), "-c", "mosquitto.conf").awaitErr("running");
    }

    private static Launch subscriber(String topic, String format) throws IOException {
        String[] command = Stream.concat(
                        Stream.of("-oL", Tools.need("mosquitto_sub").toString()), client(topic, "-d", "-F", format))
                .toArray(String[]::new);
        return cantus.launch(Tools.need("stdbuf"), command).awaitOut("SUBACK");
    }

    private static void publish(String topic, String... more) throws IOException {
        run("mosquitto_pub", client(topic, more).toArray(String[]::new));
    }

    private static Stream<String> client(String topic, String... more) {
        return Stream.concat(
                Stream.of(
                        "-V",
                        "5",
                        "-h",
                        "127.0.0.1",
                        "-p",
                        "" + port,
                        "--cafile",
                        "ca.pem",
                        "-u",
                        "plant",
                        "-P",
                        "secret",
                        "-t",
                        topic),
                Stream.of(more));
    }

    private static void run(String tool, String... arguments) throws IOException {
        Launch.Outcome outcome = cantus.launch(Tools.need(tool), arguments).awaitExit();
        assertThat(outcome.status()).as(outcome.err()).isZero();
    }
}
