package dev.cantus.simulator.scenarios.changes;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.HardRealTimeChannel;
import dev.cantus.api.Outcome;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.RefusedException;
import dev.cantus.api.Sporadic;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.Resumption;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.Segments;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.fixtures.WireChecker;
import dev.cantus.simulator.time.Host;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveChangeTest {
    private static final int[] PERIODS = {1, 2, 3, 7, 20, 50};

    @ParameterizedTest
    @CsvSource({"1, true", "4, true", "64, true", "1, false", "4, false", "64, false"})
    void aChangeShowsWithinItsPeriodAndOneCycleWithNoInstanceDoubledOrLost(int planCycles, boolean abortable) {
        BusParameters parameters = new BusParameters(SingleMasterBus.CLASSIC, abortable, 10 * MS, 200_000, 0);
        List<Long> admittedNs = new ArrayList<>();
        SingleMasterBus[] self = new SingleMasterBus[1];
        SingleMasterBus bus = new SingleMasterBus(
                InitialTables.of(
                                new BusRules(parameters, BusRules.NO_LIMIT),
                                new EarliestDeadlineFirst(),
                                1,
                                List.of(),
                                List.of())
                        .get(),
                planCycles,
                1,
                new MasterObserver() {
                    @Override
                    public void admitted(Roster.Entry entry) {
                        admittedNs.add(self[0].network.nowNs());
                    }
                });
        self[0] = bus;
        Recorder seen = bus.recorder();
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));
        EventChannels drive = bus.node("drive");
        bus.flood(drive);
        PeriodicPublisher speed = bus.ready(bus.counter(drive, "speed", Periodic.every(ms(30)), seen));

        Random random = new Random(planCycles);
        for (int round = 0; round < Sweeps.size(60); round++) {
            bus.run(random.nextInt(300));
            int period = PERIODS[random.nextInt(PERIODS.length)];
            CompletableFuture<Void> answer = speed.change(ms(10L * period), ms(10L * period));
            bus.runUntil(answer::isDone);
            long fromNs = admittedNs.get(admittedNs.size() - 1);
            long fromCycle = (fromNs - bus.wire.startOf(0)) / parameters.cycleNs() + 1;
            bus.run(30L * period + 20);

            List<WireChecker.Seen> after = bus.wire.frames.stream()
                    .filter(frame -> Priority.isPeriodic(frame.priority()) && frame.cycle() >= fromCycle)
                    .toList();
            assertThat(answer).isCompleted();
            assertThat(after.get(0).endNs() - fromNs).isLessThanOrEqualTo((period + 1) * parameters.cycleNs());
            assertThat(IntStream.range(1, after.size())
                            .mapToLong(
                                    i -> after.get(i).cycle() - after.get(i - 1).cycle()))
                    .isNotEmpty()
                    .containsOnly((long) period);
        }

        assertThat(seen.faults).isEmpty();
        assertThat(seen.numbers())
                .isEqualTo(IntStream.rangeClosed(1, seen.events.size()).boxed().toList());
        assertThat(bus.wire.faults).isEmpty();
        assertThat(bus.wire.withPriority(6, 7).isEmpty())
                .as("no support period was used")
                .isEqualTo(planCycles == 1);
    }

    @Test
    void aNewStreamDoesNotWaitForALongPlanAndJoinsTheHardWindowInPhase() {
        SingleMasterBus bus = new SingleMasterBus(
                new BusRules(SingleMasterBus.standard().parameters, BusRules.NO_LIMIT),
                new EarliestDeadlineFirst(),
                100,
                1);
        bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(30)).phase(ms(10)), fault -> {}));
        long readyCycle = bus.wire.cycle();
        bus.run(3000);

        List<WireChecker.Seen> frames = bus.wire.frames.stream()
                .filter(frame -> Priority.isPeriodic(frame.priority()))
                .toList();
        assertThat(frames.get(0).cycle()).isLessThanOrEqualTo(readyCycle + 3);
        assertThat(frames.stream().map(WireChecker.Seen::priority).distinct())
                .containsExactly(Priority.SUPPORT_FRESH, Priority.FRESH);
        assertThat(frames.stream().map(WireChecker.Seen::cycle))
                .isEqualTo(LongStream.range(0, frames.size())
                        .map(i -> frames.get(0).cycle() + 3 * i)
                        .boxed()
                        .toList())
                .allMatch(cycle -> cycle % 3 == 1);
    }

    @Test
    void aRefusedChangeLeavesTheStreamAsItWas() {
        SingleMasterBus bus = SingleMasterBus.of(SingleMasterBus.standard().parameters, 320_000);
        Recorder seen = bus.recorder();
        EventChannels node = bus.node("drive");
        bus.ready(bus.counter(node, "other", Periodic.every(ms(20)), seen));
        PeriodicPublisher speed = bus.ready(bus.counter(node, "speed", Periodic.every(ms(40)), seen));
        bus.ready(seen.subscribe(node.hardRealTime("speed")));

        CompletableFuture<Void> answer = speed.change(ms(10), ms(10));
        bus.run(1000);

        assertThatThrownBy(answer::get)
                .cause()
                .isInstanceOf(RefusedException.class)
                .hasMessageEndingWith("a period and deadline of 20 ms would fit");
        assertThat(speed.period()).contains(ms(40));
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void timesTooLongForTheTriggerComeFromTheDescription() {
        SingleMasterBus bus =
                SingleMasterBus.of(new BusParameters(BitTiming.classic(1_000_000), true, MS, 0, 0), BusRules.NO_LIMIT);
        Recorder seen = bus.recorder();
        PeriodicPublisher slow = bus.ready(bus.counter(bus.gateway.channels(), "slow", Periodic.every(ms(5)), seen));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("slow")));

        bus.runUntil(slow.change(ms(40_000), ms(35_000))::isDone);
        seen.timesNs.clear();
        bus.run(116_000);

        assertThat(seen.timesNs).hasSize(3);
        assertThat(seen.timesNs.get(2) - seen.timesNs.get(1))
                .isEqualTo(seen.timesNs.get(1) - seen.timesNs.get(0))
                .isEqualTo(40_000 * MS);
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void anOperatorOnAnyNodeChangesAndRemovesAStreamAndTheChangeOutlastsItsPublishersRestart() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder publisher = bus.recorder();
        Host drive = bus.network.start("drive");
        NodeFacade operator = bus.network.start("laptop").facade();
        bus.ready(bus.counter(drive.channels(), "speed", Periodic.every(ms(100)), publisher));
        Request.Target speed = new Request.Target("speed", Request.Target.ANY, 0);

        assertThat(ask(bus, operator, new Request.Change(speed, 20 * MS, Request.Change.KEEP)))
                .isEmpty();
        drive.crash();
        PeriodicPublisher again =
                bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(100)), publisher));
        assertThat(again.period()).contains(ms(20));

        assertThat(ask(bus, operator, new Request.Remove(new Request.Target("speed", "scale", 0))))
                .contains("name one of the publishers of speed: drive");
        assertThat(ask(bus, operator, new Request.Remove(speed))).isEmpty();
        assertThat(publisher.refusal()).isEqualTo("an operator has removed the stream");
        assertThat(ask(bus, operator, new Request.Remove(speed))).contains("nobody publishes speed");
    }

    @Test
    void theStreamsOfANodeThatHasGoneAreReportedAndThenReclaimed() {
        SingleMasterBus bus = SingleMasterBus.standard();
        bus.master.setReclaimAfter(ms(5000));
        Host drive = bus.network.start("drive");
        bus.ready(bus.counter(drive.channels(), "speed", Periodic.every(ms(10)), fault -> {}));
        bus.ready(drive.channels().hardRealTime("alarm").announce(Sporadic.atMostEvery(ms(50)), fault -> {}));
        bus.run(20_000);
        assertThat(bus.master.overview().silent())
                .as("an alarm that is quiet is not gone")
                .isEmpty();

        drive.crash();
        bus.ready(bus.recorder().subscribe(bus.gateway.channels().softRealTime("unrelated")));
        bus.run(1450);
        assertThat(bus.master.overview().silent()).hasSize(1);
        bus.run(3400);
        assertThat(bus.master.overview().roster().streams()).hasSize(2);
        bus.run(300);
        assertThat(bus.master.overview().roster().streams())
                .extracting(entry -> entry.asked().subject())
                .containsExactly("alarm");
        bus.run(4000);
        assertThat(bus.master.overview().roster().streams()).isEmpty();
        assertThat(bus.master.overview().proven().periodicLoadNs()).isZero();
    }

    @Test
    void aPublisherThatNeverPublishedGetsItsStreamBackWhenItDoes() {
        SingleMasterBus bus = SingleMasterBus.standard();
        bus.master.setReclaimAfter(ms(2000));
        Recorder seen = bus.recorder();
        Publisher speed = bus.ready(bus.node("drive")
                .hardRealTime("speed")
                .announce(Periodic.every(ms(10)).bytes(1), seen));
        bus.run(5000);
        assertThat(seen.faults)
                .containsExactly(new Fault.Suspended("speed", "the master has reclaimed the stream, which was silent"));

        speed.publish(new byte[1]);

        assertThat(bus.ready(speed).state()).isEqualTo(Handle.State.READY);
    }

    @Test
    void aPublisherThatWaitsForReleasesKeepsGettingThem() {
        SingleMasterBus bus = SingleMasterBus.standard();
        bus.master.setReclaimAfter(ms(2000));
        AtomicInteger releases = new AtomicInteger();
        bus.node("drive")
                .hardRealTime("speed")
                .announce(Periodic.every(ms(10)), fault -> {})
                .onRelease(releases::incrementAndGet);

        bus.run(10_000);

        assertThat(releases).hasValueGreaterThan(800);
    }

    @Test
    void aPublisherThatClosesIsReportedWithdrawnAndNotMissed() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder seen = bus.recorder();
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));
        EventChannels drive = bus.node("drive");

        for (int round = 0; round < 20; round++) {
            Publisher speed = bus.ready(bus.counter(drive, "speed", Periodic.every(ms(10)), seen));
            bus.run(50 + round);
            speed.close();
        }
        bus.run(200);

        assertThat(seen.events).hasSizeGreaterThan(80);
        assertThat(seen.faults)
                .hasSize(20)
                .containsOnly(new Fault.Withdrawn("speed", seen.events.get(0).publisher()));
    }

    @Test
    void announcingAgainDoesNotGetRoundTheMinimumInterval() {
        SingleMasterBus bus = SingleMasterBus.standard();
        HardRealTimeChannel door = bus.node("cell").hardRealTime("door");
        Sporadic terms = Sporadic.atMostEvery(ms(10_000));
        try (Publisher first = bus.ready(door.announce(terms, fault -> {}))) {
            first.publish(new byte[8]);
        }

        assertThat(bus.ready(door.announce(terms, fault -> {})).publish(new byte[8]))
                .isEqualTo(Outcome.TOO_SOON);
    }

    @Test
    void aChangeThatWasStoredButNeverToldIsToldByTheNextMaster() {
        SingleMasterBus bus = SingleMasterBus.standard();
        PeriodicPublisher speed =
                bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(80)), fault -> {}));
        CompletableFuture<Void> unused = speed.change(ms(100), ms(20));
        while (bus.master.overview().proven().requirements().periodic().stream(0)
                        .period()
                == 8) {
            bus.network.runFor(Duration.ofNanos(100_000));
        }
        MasterState stored = bus.master.overview();

        bus.gateway.crash();
        long cycle = bus.wire.cycle() + 2;
        bus.network
                .start("gateway")
                .lead(
                        Resumption.unchanged(stored.proven().rules(), FallbackPolicy.POLICY, stored.roster(), cycle)
                                .get(),
                        4,
                        new MasterObserver() {},
                        bus.wire.startOf(cycle));
        bus.run(80);

        assertThat(speed.period()).contains(ms(100));
    }

    @Test
    void aMasterThatResumesFromItsRosterIsNoticedOnlyAsAPause() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder publisher = bus.recorder();
        bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(30)), publisher));
        bus.run(100);
        MasterState stored = bus.master.overview();

        bus.gateway.crash();
        bus.run(300);
        long cycle = bus.network.nowNs() / (10 * MS) + 1;
        bus.network
                .start("gateway")
                .lead(
                        Resumption.unchanged(stored.proven().rules(), FallbackPolicy.POLICY, stored.roster(), cycle)
                                .get(),
                        4,
                        new MasterObserver() {},
                        cycle * 10 * MS);
        bus.run(1000);

        assertThat(publisher.faults)
                .hasSizeBetween(9, 11)
                .containsOnly(new Fault.Lost("speed", Fault.Cause.NO_TRIGGER, 1));
    }

    private static Optional<String> ask(SingleMasterBus bus, NodeFacade facade, Request request) {
        CompletableFuture<Optional<String>> answer = facade.ask(request).thenApply(Answer::refusal);
        bus.runUntil(answer::isDone);
        return answer.join();
    }

    @Test
    void aDescriptionThatARetimeHasOvertakenChangesNothing() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder faults = bus.recorder();
        PeriodicPublisher speed = bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(30)), faults));
        Recorder heard = bus.recorder();
        bus.ready(heard.subscribe(bus.node("panel").hardRealTime("speed")));
        byte[] old =
                ControlCodec.encode(new Notice.Described(bus.master.overview().roster().streams().get(0).stream()));
        bus.runUntil(speed.change(ms(20), ms(20))::isDone);

        CanPort port = bus.stranger();
        for (int i = 0; i < Segments.count(bus.parameters, old); i++) {
            port.offer(
                    Segments.write(bus.parameters, Priority.MASTER, 0, 7, old, i, new CanFrame()),
                    i,
                    bus.network.nowNs());
        }
        heard.events.clear();
        bus.run(200);

        assertThat(heard.events).hasSizeBetween(9, 11);
        assertThat(heard.faults).isEmpty();
        assertThat(faults.faults).isEmpty();
    }
}
