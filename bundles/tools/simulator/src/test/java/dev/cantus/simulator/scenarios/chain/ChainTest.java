package dev.cantus.simulator.scenarios.chain;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Periodic;
import dev.cantus.masterless.MasterlessNode;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCodec;
import dev.cantus.node.spi.Loss;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.TextBus;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.SpacedErrors;
import dev.cantus.simulator.time.VirtualNetwork;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChainTest {
    private static final String RING = """
            bus: {timing: chained, cycle: 6ms, host-latency: 50us}
            nodes: [a, b, c]
            channels:
              a/1: {class: hrt, publisher: a, bytes: 4, period: 6ms, phase: 0ms}
              b/1: {class: hrt, publisher: b, bytes: 4, period: 6ms, phase: 1ms}
              c/1: {class: hrt, publisher: c, bytes: 4, period: 6ms, phase: 2ms}
              a/2: {class: hrt, publisher: a, bytes: 4, period: 6ms, phase: 3ms}
              b/2: {class: hrt, publisher: b, bytes: 4, period: 6ms, phase: 4ms}
              c/2: {class: hrt, publisher: c, bytes: 4, period: 6ms, phase: 5ms}
            """;
    private static final List<String> ORDER = List.of("a/1", "b/1", "c/1", "a/2", "b/2", "c/2");

    @Test
    void itStartsByItselfAndKeepsItsOrderAndPeriodUnderFloodAndDrift() {
        TextBus ring = new TextBus(RING, true, 100).run(30).run(6000);

        assertInOrder(ring, ORDER);
        assertThat(ring.startsNs("b/2").size()).isBetween(999, 1001);
        ring.assertEveryBoundHeld();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "c"})
    void crashingAnyNodeLeavesTheOthersRunningAndItFindsItsPlaceAgain(String node) {
        TextBus ring = new TextBus(RING, true, 100).run(100);

        ring.simulation.crash(node);
        assertInOrder(
                ring.run(5).run(3000),
                ORDER.stream().filter(subject -> !subject.startsWith(node)).toList());
        ring.simulation.restart(node);
        assertInOrder(ring.run(30).run(600), ORDER);

        ring.assertEveryBoundHeld();
    }

    @Test
    void itRestartsAfterAllHaveBeenSilent() {
        TextBus ring = new TextBus(RING).run(100);
        Stream.of("a", "b", "c").forEach(ring.simulation::crash);
        ring.run(1);
        assertThat(ring.run(100).frames).isEmpty();

        Stream.of("c", "b").forEach(ring.simulation::restart);
        ring.run(20);
        ring.simulation.restart("a");

        assertInOrder(ring.run(30).run(60), ORDER);
    }

    @Test
    void itComesTogetherAgainAfterTheBusHasBeenDown() {
        TextBus ring = new TextBus(RING, false, 100).run(100);
        ring.simulation.faults().burst(ring.simulation.network().nowNs(), 8000 * MS);

        assertInOrder(ring.run(8200).run(60), ORDER);
        assertThat(TextBus.steps(ring.startsNs("b/1"))).allMatch(ns -> Math.abs(ns - 6 * MS) < 100_000);
    }

    @Test
    void alarmsAndRetransmissionsAreAbsorbedByTheGaps() {
        TextBus ring = new TextBus(RING.replace("50us", "50us, errors-per-cycle: 1")
                + "  alarm: {class: hrt, publisher: b, bytes: 8, min-interval: 7ms, deadline: 4ms}\n");
        ring.simulation.faults().countErrors(false);
        ring.simulation.faults().inject(new SpacedErrors(1, 6 * MS, 1));

        ring.run(100).run(3000);

        assertThat(ring.startsNs("alarm")).hasSizeGreaterThan(200);
        assertThat(TextBus.steps(ring.startsNs("c/1"))).anyMatch(ns -> ns > 6 * MS + 300_000);
        assertThat(ring.startsNs("c/1").size()).isBetween(499, 501);
        ring.assertEveryBoundHeld();
    }

    @Test
    void aNodeWithNoClockReactsAtOnceAndOutlivesItsTrigger() {
        TextBus ring = new TextBus(RING.replace("[a, b, c]", "[a, b, c, d]\nchain: {clockless: [d]}")
                        + "  d/1: {class: hrt, publisher: d, bytes: 2, period: 6ms, phase: 1.5ms}\n")
                .run(100)
                .run(600);
        assertFollowsAtOnce(ring, "b/1");

        ring.simulation.crash("b");

        assertFollowsAtOnce(ring.run(12).run(600), "c/1");
    }

    @Test
    void aNodeWithNoClockIsRefusedASingleTrigger() {
        Plan plan = TextBus.compile(RING.replace("[a, b, c]", "[a, b, c, d]\nchain: {clockless: [d]}") + """
                  a/3: {class: hrt, publisher: a, bytes: 2, period: 12ms}
                  d/1: {class: hrt, publisher: d, bytes: 2, period: 12ms}
                """);

        assertThat(plan.refusal("d/1", "d")).get().asString().contains("two triggers");
    }

    @Test
    void aNodeWithAnotherFileTakesNoFrameForAnotherSubjects() {
        TextBus ring = new TextBus(RING).run(100);
        Host other = ring.simulation.network().start("listener");
        var unused = new MasterlessNode(other.facade(), TextBus.compile(RING.replace("a/1", "a/other")), tables -> {});
        Recorder events = new Recorder(ring.simulation.network());
        events.subscribe(other.channels().hardRealTime("a/other"));

        ring.run(2000);

        assertThat(events.events).isEmpty();
        assertThat(other.facade().health().warnings())
                .singleElement()
                .asString()
                .contains("other tables");
    }

    @Test
    void linearTimeOutlivesOneOfTwoStartsAndLeavesRoomOnAQueuedBus() {
        TextBus engine = new TextBus("""
                bus: {timing: chained, abortable: false, host-latency: 50us}
                chain: {start: tdc}
                nodes: [left, right, a, b]
                channels:
                  tdc:   {class: hrt, publisher: [left, right], bytes: 0, min-interval: 20ms}
                  valve: {class: hrt, publisher: a, bytes: 2, period: 20ms, phase: 3ms}
                  spark: {class: hrt, publisher: b, bytes: 2, period: 20ms, phase: 9ms}
                """, true, 100).run(100);
        assertThat(engine.run(1000).startsNs("spark").size()).isBetween(49, 51);

        engine.simulation.crash("left");

        assertThat(engine.run(1000).startsNs("spark").size()).isBetween(49, 51);
        assertThat(engine.startsNs("cantus/flood")).hasSizeGreaterThan(1000);
        engine.assertEveryBoundHeld();
    }

    @Test
    void aHeartbeatShiftsToItsFastPeriodAndBack() {
        String heat = "  heat: {class: hrt, publisher: a, bytes: 1, period: 60ms, fast-period: 6ms}\n";
        TextBus ring = new TextBus(RING + heat + """
                scenario:
                  - {at: 1s, change: heat, period: 6ms}
                  - {at: 2s, change: heat, period: 60ms}
                  - {at: 3s, change: heat, period: 3ms, fast-period: 3ms}
                """);

        assertThat(ring.run(400).run(600).startsNs("heat")).hasSize(10);
        assertThat(ring.run(400).run(600).startsNs("heat")).hasSize(100);
        assertThat(ring.run(400).run(600).startsNs("heat")).hasSize(10);
        assertThat(ring.run(400).run(600).startsNs("heat")).hasSize(10);
        assertThat(ring.simulation.events())
                .last()
                .asString()
                .contains("refused: the network file has room for it every 6 ms");
        ring.assertEveryBoundHeld();
    }

    @Test
    void aNodeWithOtherTablesSaysThatItIsOutOfStepAndSendsByPriorityAlone() {
        TextBus ring = new TextBus(RING).run(100);
        ring.simulation.crash("c");
        Host stale = ring.simulation.network().start("c");
        var unused = new MasterlessNode(stale.facade(), TextBus.compile(RING.replace("6ms", "7ms")), tables -> {});
        stale.channels()
                .hardRealTime("c/1")
                .announce(Periodic.every(ms(7)).bytes(4), fault -> {})
                .publish(new byte[4]);

        ring.run(300).run(700);

        assertThat(stale.facade().health().warnings())
                .singleElement()
                .asString()
                .contains("out of step");
        assertThat(stale.facade().losses().get(Loss.OUT_OF_STEP)).isPositive();
        assertThat(ring.startsNs("c/1").size()).isBetween(99, 101);
        assertThat(ring.startsNs("a/1").size()).isBetween(116, 118);
        assertThat(ring.host("a").facade().losses().get(Loss.OUT_OF_STEP)).isZero();
    }

    @Test
    void tablesAreDownloadedToRunningNodesWhichAllSwitchAtOnce() {
        TextBus ring = new TextBus(RING, true, 100).run(100);
        Recorder a1 = ring.subscribe("c", "a/1");
        String swapped = RING.replace("phase: 1ms", "phase: 2.5ms");

        ring.simulation.masterless("b").download(TextBus.compile(swapped));
        ring.run(1000);

        assertThat(TextBus.steps(ring.startsNs("a/1"))).allMatch(ns -> Math.abs(ns - 6 * MS) < 500_000);
        assertThat(a1.faults).isEmpty();
        assertInOrder(ring.run(60), List.of("a/1", "c/1", "b/1", "a/2", "b/2", "c/2"));
        assertThat(ring.simulation.events()).isEmpty();
    }

    @Test
    void aDownloadCanAddAChannelButNotChangeTheWire() {
        TextBus ring = new TextBus(RING).run(100);
        MasterlessNode a = ring.simulation.masterless("a");
        assertThatThrownBy(() -> a.download(TextBus.compile(RING.replace("timing:", "bitrate: 1M, timing:"))))
                .hasMessageContaining("bit rates");

        a.download(TextBus.compile(RING + "  new: {class: hrt, publisher: c, bytes: 1, period: 12ms}\n"));
        ring.run(500);
        Recorder added = ring.subscribe("b", "new");
        ring.host("c")
                .channels()
                .hardRealTime("new")
                .announce(Periodic.every(ms(12)).bytes(1).freshFor(ms(1000)), added)
                .publish(new byte[] {7});
        ring.run(120);

        assertThat(added.firstBytes()).hasSize(10).containsOnly(7);
        assertInOrder(ring, ORDER);
    }

    @Test
    void damagedTablesAreRefusedOrCanBePlayed() {
        byte[] whole = PlanCodec.encode(TextBus.compile(RING));
        assertThat(PlanCodec.decode(whole)).isEqualTo(TextBus.compile(RING));
        Random random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 400; i++) {
            byte[] bytes = whole.clone();
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
            Plan plan;
            try {
                plan = PlanCodec.decode(bytes);
            } catch (IllegalArgumentException e) {
                refused++;
                continue;
            }
            VirtualNetwork network = new VirtualNetwork(plan.bus().timing(), true, 0, i);
            Stream.of("a", "b").forEach(name -> {
                var unused = new MasterlessNode(network.start(name).facade(), plan, tables -> {});
            });
            network.runFor(ms(30));
        }
        assertThat(refused).isBetween(50, 350);
    }

    private static void assertFollowsAtOnce(TextBus ring, String trigger) {
        assertThat(ring.startsNs("d/1")).hasSize(100);
        for (int i = 1; i < ring.frames.size(); i++) {
            if (ring.frames.get(i).subject().equals("d/1")) {
                assertThat(ring.frames.get(i - 1).subject()).isEqualTo(trigger);
                assertThat(ring.frames.get(i).startNs() - ring.frames.get(i - 1).endNs())
                        .isBetween(0L, 50_000L);
            }
        }
    }

    private static void assertInOrder(TextBus ring, List<String> order) {
        List<String> sent = ring.frames.stream()
                .map(TextBus.Seen::subject)
                .filter(ORDER::contains)
                .toList();
        assertThat(sent).hasSizeGreaterThan(2 * order.size());
        int first = order.indexOf(sent.get(0));
        assertThat(sent)
                .isEqualTo(IntStream.range(0, sent.size())
                        .mapToObj(i -> order.get((first + i) % order.size()))
                        .toList());
    }
}
