package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Handle;
import dev.cantus.api.Interest;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.can.BitTiming;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.TextBus;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** On a bus that cannot abort, with hosts up to 1 ms late, a busy node hands over several frames at once. */
class BurstTest {
    private static final BusParameters BUS = new BusParameters(BitTiming.classic(1_000_000), false, 10 * MS, MS, 0);

    private final SingleMasterBus bus = SingleMasterBus.of(BUS, BusRules.NO_LIMIT);

    @Test
    void bulkCarries35KilobytesASecond() {
        TextBus file = new TextBus("""
                bus: {bitrate: 1M, cycle: 10ms, host-latency: 1ms, abortable: false}
                nodes: [m, a]
                channels:
                  blob: {class: nrt, publisher: a, bytes: 8192, every: 10ms}
                """);

        assertThat(file.run(10_000).row("blob").measured().delivered() * 8192).isGreaterThan(350_000);
    }

    @Test
    void softEventsGoInBurstsTooAndKeepTheirOrder() {
        SoftPublisher publisher = bus.ready(bus.node("a")
                .softRealTime("s")
                .announce(Soft.within(ms(500)).bytes(4).queue(1000), bus.recorder()));
        Recorder seen = bus.recorder();
        bus.ready(bus.node("b").softRealTime("s").subscribe(Interest.all().queue(1000), seen, seen));
        IntStream.range(0, 1000)
                .forEach(i -> publisher.publish(ByteBuffer.allocate(4).putInt(i).array()));
        bus.run(250);

        assertThat(seen.numbers()).isEqualTo(IntStream.range(0, 1000).boxed().toList());
        assertThat(bus.wire.faults).isEmpty();
    }

    @Test
    void manyNodesAllKeepTheirTurnsBesideABurst() {
        List<SoftPublisher> publishers = IntStream.range(0, 40)
                .mapToObj(i -> bus.node("n" + i).softRealTime("s/" + i).announce(Soft.within(ms(100)), bus.recorder()))
                .toList();
        bus.settle(publishers.toArray(Handle[]::new));
        bus.flood(bus.node("a"));
        bus.run(2000);
        bus.wire.frames.clear();
        publishers.forEach(publisher -> publisher.publish(new byte[8]));
        bus.run(100);
        assertThat(bus.wire.withPriority(Priority.FIRST_SOFT, Priority.FIRST_BULK - 1))
                .hasSize(40);

        assertThat(bulkFramesInASecond()).isGreaterThan(3000);
        assertThat(bus.wire.faults).isEmpty();
    }

    @Test
    void aNodeOfRelease10WouldNotUnderstandTheTriggerSoThereAreNoBurstsBesideOne() {
        bus.flood(bus.node("a"));
        bus.run(2000);
        assertThat(bulkFramesInASecond()).isGreaterThan(5000);

        var hello = bus.network.start("released").facade().ask(new Request.Hello("released", false));
        bus.runUntil(hello::isDone);
        assertThat(bulkFramesInASecond()).isLessThan(2000);
    }

    private int bulkFramesInASecond() {
        bus.wire.frames.clear();
        bus.run(1000);
        return bus.wire.withPriority(Priority.FIRST_BULK, Priority.LAST).size();
    }
}
