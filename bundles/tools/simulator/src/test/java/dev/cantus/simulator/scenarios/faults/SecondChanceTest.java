package dev.cantus.simulator.scenarios.faults;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.grants.PeriodicBounds;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.TextBus;
import dev.cantus.transport.virtual.TransmissionFault;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An instance that misses its window is sent again before its deadline, on a bus that cannot abort. */
class SecondChanceTest {
    private static final String NETWORK = """
            bus: {bitrate: 500k, cycle: 10ms, host-latency: 1ms, abortable: false}
            nodes: [m, b, a, other]
            masters: %s
            channels:
              slow: {class: hrt, publisher: a, bytes: 8, period: 100ms, phase: 0ms}
              fast: {class: hrt, publisher: other, bytes: 8, period: 10ms}
            """;

    /** The next release of the slow stream is at 2 s. */
    private static TextBus justBeforeARelease(String masters) {
        return new TextBus(NETWORK.formatted(masters)).run(1995);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"[m]; a", "[m]; m", "[m, b]; a", "[a, b]; a"})
    void aStallCostsTheSlowStreamNothing(String masters, String stalled) {
        TextBus bus = justBeforeARelease(masters);
        Recorder subscriber = bus.subscribe("other", "slow");
        bus.run(500).host(stalled).stall(ms(35));
        subscriber.timesNs.clear();
        bus.run(500);

        assertThat(bus.row("slow").measured())
                .returns(0L, Report.Measured::missed)
                .returns(1L, Report.Measured::recovered);
        assertThat(bus.startsNs("slow")).hasSize(5);
        assertThat(TextBus.steps(subscriber.timesNs))
                .hasSize(4)
                .allSatisfy(ns -> assertThat(ns).isBetween(99 * MS, 101 * MS));
        assertThat(bus.simulation.events()).noneMatch(event -> event.contains("out of step"));
        if (!stalled.equals("m")) {
            assertThat(bus.row("fast").measured().missed()).isZero();
        }
    }

    @Test
    void soDoesATriggerThatThePublisherAloneHasMissed() {
        TextBus bus = justBeforeARelease("[m]");
        bus.simulation
                .faults()
                .once(
                        frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                        new TransmissionFault.Omission("a"::equals));

        assertThat(bus.run(200).row("slow").measured())
                .returns(0L, Report.Measured::missed)
                .returns(1L, Report.Measured::recovered);
    }

    @Test
    void anInstanceThatTheMasterAloneHasMissedIsNotSentTwice() {
        TextBus bus = justBeforeARelease("[m]");
        int tag = bus.row("slow").stream().tag();
        bus.simulation
                .faults()
                .once(
                        frame -> Priority.isData(Identifier.priority(frame.id())) && Identifier.tag(frame.id()) == tag,
                        new TransmissionFault.Omission("m"::equals));

        assertThat(bus.run(100).startsNs("slow")).hasSize(1);
    }

    @Test
    void anInstanceIsReportedLostOnlyAtItsDeadline() {
        TextBus bus = justBeforeARelease("[m]");
        bus.host("a").stall(ms(20));
        bus.run(10).simulation.crash("m");

        assertThat(bus.run(90).host("a").facade().losses().occurred()).isEmpty();
        assertThat(bus.run(10).host("a").facade().losses().occurred()).containsExactly(Map.entry(Loss.HOST_LATE, 1L));
    }

    @Test
    void aDeadPublisherIsNamedAgainForASecondAtMost() {
        TextBus bus = justBeforeARelease("[m]");
        int slot = bus.row("slow").stream().slot();
        Trigger trigger = new Trigger(bus.compiled.bus());
        AtomicInteger named = new AtomicInteger();
        bus.simulation.tap((frame, endNs) -> named.addAndGet(
                Identifier.priority(frame.id()) == Priority.TRIGGER
                                && trigger.readPage(frame, endNs) == Progress.COMPLETE
                                && trigger.hasSlot(slot)
                        ? 1
                        : 0));
        bus.simulation.crash("a");

        bus.run(1010);
        assertThat(named.getAndSet(0)).isEqualTo(101);
        bus.run(1000);
        assertThat(named).hasValue(10);
        assertThat(bus.row("fast").measured().missed()).isZero();
    }

    @Test
    void aToleranceThatIsAskedForIsProvenAndThenKept() {
        SingleMasterBus bus = SingleMasterBus.standard(false);
        EventChannels drive = bus.node("drive");
        Periodic terms = Periodic.every(ms(100));
        Recorder tooLong = bus.recorder();
        bus.settle(drive.hardRealTime("too long").announce(terms.stallTolerance(ms(90)), tooLong));
        bus.ready(bus.counter(drive, "tolerant", terms.stallTolerance(ms(80)), bus.recorder()));
        Recorder later = bus.recorder();
        Handle[] others = IntStream.range(0, 16)
                .mapToObj(i -> bus.counter(drive, "other/" + i, Periodic.every(ms(10)), later))
                .toArray(Handle[]::new);
        bus.settle(others);

        assertThat(tooLong.refusal())
                .contains("must tolerate a stall of 90 ms, and would tolerate only 80 ms", "would fit");
        assertThat(later.refusal()).contains("tolerant must tolerate a stall of 80 ms");
    }

    @Test
    void aBusWithNoMasterToleratesNone() {
        String calendar = NETWORK.formatted("[]").replace("cycle: 10ms", "timing: calendar");

        assertThat(new TextBus(calendar).row("slow").bounds()).isEqualTo(new PeriodicBounds(0, null));
        assertThat(TextBus.compile(calendar.replace("phase: 0ms", "stall-tolerance: 20ms"))
                        .refusal("slow", "a"))
                .get()
                .asString()
                .contains("takes a master");
    }
}
