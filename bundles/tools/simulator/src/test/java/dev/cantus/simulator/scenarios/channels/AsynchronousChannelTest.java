package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.EventQueue;
import dev.cantus.api.Fault;
import dev.cantus.api.Interest;
import dev.cantus.api.NonRealTimeChannel;
import dev.cantus.api.Outcome;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.api.SoftRealTimeChannel;
import dev.cantus.api.Sporadic;
import dev.cantus.api.Subscription;
import dev.cantus.api.Urgency;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.SporadicStream;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.WireChecker;
import dev.cantus.simulator.time.Host;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sporadic and soft channels, and the AMS under them. */
class AsynchronousChannelTest {
    private final SingleMasterBus bus = SingleMasterBus.standard();
    private final Recorder seen = bus.recorder();
    private final Recorder publisher = bus.recorder();

    @Test
    void aSporadicStreamTakesNothingBeforeAdmissionOrWithinItsInterval() {
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("door")));
        Publisher door = bus.node("cell")
                .hardRealTime("door")
                .announce(Sporadic.atMostEvery(ms(100)).deadline(ms(20)).bytes(1), publisher);

        assertThat(door.publish(new byte[] {0})).isEqualTo(Outcome.NOT_READY);
        assertThat(bus.ready(door).publish(new byte[] {1})).isEqualTo(Outcome.TAKEN);
        bus.network.runFor(ms(100).minusNanos(1));
        assertThat(door.publish(new byte[] {2})).isEqualTo(Outcome.TOO_SOON);
        bus.network.runFor(Duration.ofNanos(1));
        assertThat(door.publish(new byte[] {3})).isEqualTo(Outcome.TAKEN);
        bus.run(20);

        assertThat(seen.firstBytes()).containsExactly(1, 3);
    }

    @Test
    void aSporadicDeadlineThatCannotBeGuaranteedIsRefusedWithOneThatCan() {
        bus.settle(bus.node("cell")
                .hardRealTime("door")
                .announce(Sporadic.atMostEvery(ms(100)).deadline(ms(2)), publisher));

        assertThat(publisher.refusal()).startsWith("door would be late").endsWith("a deadline of 8 ms would fit");
    }

    @Test
    void aSporadicStreamShortensTheHardWindowToKeepItsDeadline() {
        long beforeNs = bus.master.overview().proven().hardWindowNs();
        Publisher door = bus.ready(bus.node("cell")
                .hardRealTime("door")
                .announce(Sporadic.atMostEvery(ms(100)).deadline(ms(8)), publisher));
        assertThat(bus.master.overview().proven().hardWindowNs()).isLessThan(beforeNs / 2);

        door.close();
        bus.run(200);
        assertThat(bus.master.overview().proven().hardWindowNs()).isEqualTo(beforeNs);
    }

    @Test
    void softEventsGoEarliestDeadlineFirstAcrossNodes() {
        SingleMasterBus exact = punctualRig();
        Recorder order = exact.recorder();
        exact.ready(order.subscribe(exact.gateway.channels().softRealTime("job")));
        List<SoftPublisher> nodes = IntStream.range(0, 3)
                .mapToObj(i -> exact.ready(exact.node("n" + i)
                        .softRealTime("job")
                        .announce(Soft.within(ms(100)).bytes(1), order)))
                .toList();
        List<Integer> deadlines =
                new ArrayList<>(IntStream.rangeClosed(10, 27).boxed().toList());
        Collections.shuffle(deadlines, new Random(1));

        for (int i = 0; i < deadlines.size(); i++) {
            nodes.get(i % 3)
                    .publish(
                            new byte[] {deadlines.get(i).byteValue()},
                            Urgency.within(ms(deadlines.get(i)).dividedBy(2)));
        }
        exact.run(30);

        assertThat(order.firstBytes()).hasSize(18).isSorted();
    }

    @Test
    void aSoftEventsPriorityRisesUntilItBeatsNewerOnes() {
        SingleMasterBus exact = punctualRig();
        Recorder arrivals = exact.recorder();
        exact.ready(arrivals.subscribe(exact.gateway.channels().softRealTime("patient")));
        Publisher patient =
                exact.ready(exact.node("a").softRealTime("patient").announce(Soft.within(ms(100)), publisher));
        hog(exact, ms(20));

        long publishedNs = exact.network.nowNs();
        patient.publish(new byte[8]);
        exact.run(150);

        assertThat(arrivals.timesNs)
                .singleElement()
                .satisfies(timeNs -> assertThat(timeNs - publishedNs).isBetween(80 * MS, 100 * MS));
        assertThat(publisher.faults).isEmpty();
    }

    @Test
    void aLateSoftEventIsReportedAndSentButAnExpiredOneIsDropped() {
        bus.ready(seen.subscribe(bus.gateway.channels().softRealTime("job")));
        Host host = bus.network.start("a");
        SoftPublisher job = bus.ready(host.channels()
                .softRealTime("job")
                .announce(Soft.within(ms(5)).expiry(ms(20)).bytes(1), publisher));
        bus.network.runUntil(bus.wire.startOf(bus.wire.cycle() + 1) - 1);
        bus.gateway.stall(ms(45));

        job.publish(new byte[] {1});
        job.publish(new byte[] {2}, Urgency.within(ms(10)).expiry(ms(500)));
        bus.run(100);

        assertThat(seen.firstBytes()).containsExactly(2);
        assertThat(publisher.faults)
                .map(AsynchronousChannelTest::describe)
                .containsExactly("late 1", "late 2", "expired 1");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3, 7, 8})
    void aSoftEventCarriesAttributesOfItsOwn(int bytes) {
        bus.ready(
                bus.node("panel").softRealTime("pack").subscribe(Interest.all().where("grade", "A", "B"), seen, seen));
        Publisher pack = bus.ready(bus.node("scale")
                .softRealTime("pack")
                .announce(Soft.within(ms(50)).bytes(bytes).attribute("grade", "A"), publisher));

        pack.publish(ByteBuffer.allocate(bytes), Map.of("grade", "B", "batch", "Größe 7"));
        pack.publish(ByteBuffer.allocate(bytes), Map.of("grade", "C"));
        pack.publish(new byte[bytes]);
        bus.run(50);

        assertThat(seen.events)
                .extracting(Event::attributes)
                .containsExactly(Map.of("grade", "B", "batch", "Größe 7"), Map.of("grade", "A"));
        assertThat(seen.events).allMatch(event -> event.payload().length == bytes);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aNodesMessagesGoByPriorityAndThenByArrival(boolean abortable) {
        SingleMasterBus one = SingleMasterBus.standard(abortable);
        Recorder order = one.recorder();
        EventChannels node = one.node("a");
        List<Publisher> streams = new ArrayList<>();
        for (int priority : new int[] {3, 3, 1}) {
            NonRealTimeChannel channel = node.nonRealTime("s" + streams.size());
            one.ready(order.subscribe(channel));
            streams.add(one.ready(channel.announce(Bulk.upTo(1).priority(priority), order)));
        }

        int number = 0;
        for (int stream : new int[] {1, 0, 1, 2, 0, 2}) {
            streams.get(stream).publish(new byte[] {(byte) number++});
        }
        one.run(50);

        assertThat(order.firstBytes()).containsExactly(3, 5, 0, 1, 2, 4);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void pendingFramesContendRightAfterTheTriggerAndNoneLeavesItsWindow(boolean abortable) {
        SingleMasterBus busy = SingleMasterBus.standard(abortable);
        for (int i = 0; i < 3; i++) {
            EventChannels node = busy.node("n" + i);
            busy.ready(busy.counter(node, "speed/" + i, Periodic.every(ms(10)), publisher));
            busy.flood(node);
        }
        busy.run(1000);
        busy.wire.frames.clear();
        busy.run(1000);

        List<WireChecker.Seen> frames = busy.wire.frames;
        assertThat(IntStream.range(1, frames.size())
                        .filter(i -> frames.get(i - 1).priority() == 0)
                        .mapToLong(
                                i -> frames.get(i).startNs() - frames.get(i - 1).endNs()))
                .hasSizeGreaterThan(90)
                .allMatch(gapNs -> gapNs <= busy.parameters.hostLatencyNs());
        assertThat(busy.wire.faults).isEmpty();
    }

    @Test
    void whereFramesCannotBeAbortedManyNodesTakeTurnsAndNoneIsStarved() {
        SingleMasterBus crowded = SingleMasterBus.standard(false);
        crowded.ready(crowded.counter(crowded.gateway.channels(), "speed", Periodic.every(ms(10)), publisher));
        IntStream.range(0, 40).forEach(i -> crowded.flood(crowded.node("n" + i)));
        crowded.runUntil(() -> crowded.master.overview().roster().streams().size() == 41);
        crowded.run(500);
        crowded.wire.frames.clear();
        crowded.run(100);

        assertThat(crowded.wire.withPriority(255, 255).stream()
                        .map(WireChecker.Seen::node)
                        .distinct())
                .hasSize(40);
        assertThat(crowded.wire.faults).isEmpty();
    }

    @Test
    void aPublisherMayCloseWhileItsFrameIsOnTheWire() {
        SingleMasterBus exact = punctualRig();
        Recorder arrivals = exact.recorder();
        exact.ready(arrivals.subscribe(exact.gateway.channels().softRealTime("key")));
        Publisher key = exact.ready(exact.node("pad").softRealTime("key").announce(Soft.within(ms(50)), publisher));
        exact.network.runUntil(exact.wire.startOf(exact.wire.cycle() + 1) + 5 * MS);

        key.publish(new byte[8]);
        exact.network.runFor(Duration.ofNanos(50_000));
        key.close();
        exact.run(20);

        assertThat(arrivals.events).hasSize(1);
    }

    @Test
    void aSporadicStreamKeepsItsBurstWhenAnotherOfItsNodeGoes() {
        SingleMasterBus fifo = SingleMasterBus.standard(false);
        EventChannels node = fifo.node("cell");
        fifo.flood(node);
        Publisher rare = fifo.ready(node.hardRealTime("rare").announce(Sporadic.atMostEvery(ms(1000)), publisher));
        fifo.ready(
                node.hardRealTime("fast").announce(Sporadic.atMostEvery(ms(6)).deadline(ms(20)), publisher));

        rare.close();
        fifo.run(200);

        assertThat(fifo.master.overview().proven().requirements().sporadic())
                .singleElement()
                .extracting(SporadicStream::burst)
                .isEqualTo(3);
    }

    @Test
    void fullQueuesAtEitherEndAreReported() {
        EventQueue queue = bus.ready(bus.node("panel")
                .softRealTime("key")
                .subscribeQueued(Interest.all().queue(2), seen));
        Publisher key = bus.ready(bus.node("pad")
                .softRealTime("key")
                .announce(Soft.within(ms(50)).bytes(1).queue(5), publisher));

        List<Outcome> outcomes = IntStream.range(0, 6)
                .mapToObj(i -> key.publish(new byte[] {(byte) i}))
                .toList();
        bus.run(50);

        assertThat(outcomes).endsWith(Outcome.TAKEN, Outcome.QUEUE_FULL);
        assertThat(seen.faults).hasSize(3).containsOnly(new Fault.Lost("key", Fault.Cause.QUEUE_FULL, 1));
        assertThat(queue.poll().orElseThrow().payload()).containsExactly(3);
    }

    @Test
    void aHandlerThatThrowsGoesOnAndACancelledOneIsNotCalled() {
        SoftRealTimeChannel channel = bus.node("panel").softRealTime("key");
        Recorder cancelled = bus.recorder();
        Subscription brief = bus.ready(cancelled.subscribe(channel));
        bus.ready(channel.subscribe(
                event -> {
                    throw new IOException("broken");
                },
                seen));
        Publisher key = bus.ready(channel.announce(Soft.within(ms(50)), publisher));

        key.publish(new byte[8]);
        bus.run(20);
        brief.close();
        key.publish(new byte[8]);
        bus.run(20);

        assertThat(seen.faults).hasSize(2).allMatch(Fault.HandlerFailed.class::isInstance);
        assertThat(cancelled.events).hasSize(1);
    }

    /** Between late hosts the first to wake takes the bus, whatever its priority, so order is judged without them. */
    private static SingleMasterBus punctualRig() {
        return SingleMasterBus.of(new BusParameters(SingleMasterBus.CLASSIC, true, 10 * MS, 0, 0), BusRules.NO_LIMIT);
    }

    /** Keeps the bus busy with events that always have about this long until their deadline. */
    private static void hog(SingleMasterBus bus, Duration deadline) {
        for (int i = 0; i < 3; i++) {
            Publisher hog = bus.ready(bus.gateway
                    .channels()
                    .softRealTime("hog/" + i)
                    .announce(Soft.within(deadline).queue(2), fault -> {}));
            bus.network.after(0, new Runnable() {
                @Override
                public void run() {
                    hog.publish(new byte[8]);
                    bus.network.after(100_000, this);
                }
            });
        }
        bus.run(20);
    }

    private static String describe(Fault fault) {
        return fault instanceof Fault.Expired expired
                ? "expired " + expired.event().payload()[0]
                : "late " + ((Fault.DeadlineMissed) fault).event().payload()[0];
    }
}
