package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.itests.support.Container;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an operator gets wrong, in configurations and commands, changes nothing. */
class ReconfigurationIT {
    private static final String MASTER = "dev.cantus.master~test";
    private static final String NODE = "dev.cantus.node";
    private static final String TRANSPORT = "dev.cantus.transport.virtual~test";
    private static final Map<String, Map<String, String>> GOOD = Map.of(
            MASTER, Map.of("cycle", "50ms", "host-latency", "8ms", "reclaim-after", "2s"),
            NODE, Map.of("name", "press", "waiting", "sleep"),
            TRANSPORT, Map.of("bitrate", "250k"));

    @RegisterExtension
    static final Container osgi = Container.with("core", "shell").sharing("dev.cantus.api");

    private static Operator operator;

    @BeforeAll
    static void startABus() throws IOException {
        operator = new Operator(osgi.home());
        for (String pid : List.of(NODE, TRANSPORT, MASTER)) {
            osgi.configure(pid, GOOD.get(pid));
        }
        operator.awaitPolicy("edf");
        operator.must("stream add beat --period 100ms");
        operator.must("stream add alarm --min-interval 1s");
    }

    @AfterEach
    void theBusIsAsItWas() throws IOException {
        for (String pid : GOOD.keySet()) {
            osgi.configure(pid, GOOD.get(pid));
        }
        await("no problem")
                .untilAsserted(() -> assertThat(operator.must("status")).doesNotContain("remedy"));
        assertLastGoodStays();
    }

    @ParameterizedTest
    @CsvSource({
        "cylce, 20ms, unknown key 'cylce'",
        "cycle, 20, cycle: ",
        "plan-length, 0, plan-length: '0' is not",
        "reclaim-after, 1s, at least 2s",
        "cycle, 1ms, a cycle of 1 ms is too short",
        "cycle, 200ms, beat would not fit",
        "hard-window, 100us, beat would not fit"
    })
    void theMasterKeepsItsLastGoodConfigurationAlsoAcrossARestart(String key, String value, String cause)
            throws Exception {
        configure(MASTER, key, value);

        operator.awaitOutput("status", "is refused", cause);
        operator.awaitLog("is refused", cause);
        assertLastGoodStays();

        osgi.bundle("dev.cantus.master").stop();
        osgi.bundle("dev.cantus.master").start();

        operator.awaitOutput("status", "is refused", cause);
        assertLastGoodStays();
    }

    @ParameterizedTest
    @CsvSource({
        NODE + ", nmae, oven, unknown key 'nmae'",
        NODE + ", waiting, doze, waiting: ",
        TRANSPORT + ", bit-rate, 1M, unknown key 'bit-rate'",
        TRANSPORT + ", bitrate, fast, bitrate: ",
        TRANSPORT + ", abortable, yes, neither true nor false"
    })
    void theNodeAndTheVirtualBusKeepTheirs(String pid, String key, String value, String cause) throws IOException {
        configure(pid, key, value);

        operator.awaitLog(pid + " is refused", cause);
        assertLastGoodStays();
    }

    @Test
    void aCycleInWhichAllFitsIsTaken() throws IOException {
        configure(MASTER, "cycle", "100ms");
        operator.awaitOutput("status", "running", "100 ms, now");

        osgi.configure(MASTER, GOOD.get(MASTER));
        operator.awaitOutput("status", "running", "50 ms, now");
    }

    @ParameterizedTest
    @CsvSource({"can0, another already makes this gateway the master", "can 0, is not a name"})
    void aFurtherMasterThatCannotRunSaysWhy(String bus, String cause) throws IOException {
        var second = osgi.configure("dev.cantus.master~second", Map.of("bus", bus));

        operator.awaitLog("master~second is refused", cause);
        second.delete();
    }

    @ParameterizedTest
    @CsvSource({
        "stream add x, 2, needs --period or --min-interval",
        "stream add beat --period 1s, 1, already has a stream beat",
        "stream add x --period 1s --deadline 2s, 2, deadline is longer than the period",
        "stream add x --period 1s --bytes 9, 1, do not fit a frame",
        "stream change beat --period 1ms, 1, shorter than the cycle",
        "stream change beat --min-interval 1s, 2, beat is periodic",
        "stream change alarm --period 2s, 2, alarm is sporadic",
        "stream remove x, 1, nobody publishes x",
        "stream remove beat --publisher 7, 1, name one of the publishers of beat: press",
        "policy rm, 2, policy use NAME",
        "policy list --dry-run, 2, policy use NAME",
        "policy use best, 1, 'there are dm, edf, llf, rm'"
    })
    void aCommandThatFailsSaysWhyInOneLine(String command, int status, String cause) throws IOException {
        Outcome outcome = operator.run(command);

        assertThat(outcome.status()).isEqualTo(status);
        assertThat(outcome.err()).contains(cause).hasLineCount(1);
    }

    @Test
    void aPeriodIsSaidToBeRoundedAndAPublisherMayBeANumber() throws IOException {
        assertThat(operator.run("stream add odd --period 120ms"))
                .isEqualTo(new Outcome(
                        0,
                        "odd is added: every 100 ms, within 100 ms\n",
                        "note: the period is rounded down to whole cycles\n"));
        assertThat(operator.must("stream remove odd --publisher 0")).isEqualTo("odd is removed\n");
    }

    @Test
    void aSilentPublisherIsReportedThenReclaimedAndMayComeBack() throws IOException {
        List<Fault> faults = new CopyOnWriteArrayList<>();
        try (PeriodicPublisher mute = osgi.service(EventChannels.class)
                .hardRealTime("mute")
                .announce(Periodic.every(Duration.ofMillis(100)), faults::add)) {
            operator.awaitOutput("status", "mute from press has gone silent");
            operator.awaitLog("mute from node 0 is reclaimed");
            await("the fault").until(() -> faults.stream().anyMatch(Fault.Suspended.class::isInstance));
            assertThat(operator.streams("silent")).doesNotContainKey("mute");

            mute.publish(new byte[8]);

            await("its return")
                    .untilAsserted(() -> assertThat(operator.streams("silent")).containsEntry("mute", "false"));
        }
        await("its withdrawal")
                .untilAsserted(() -> assertThat(operator.streams("silent")).doesNotContainKey("mute"));
    }

    private static void configure(String pid, String key, String value) throws IOException {
        Map<String, String> values = new HashMap<>(GOOD.get(pid));
        values.put(key, value);
        osgi.configure(pid, values);
    }

    private static void assertLastGoodStays() throws IOException {
        operator.awaitOutput("status", "running", "250 kbit/s", "press, number 0, master", "50 ms, now");
        assertThat(operator.streams("deadline_us")).isEqualTo(Map.of("beat", "100000", "alarm", "1000000"));
    }
}
