package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
import static dev.cantus.simulator.Rig.ms;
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
import dev.cantus.master.Commission;
import dev.cantus.master.Master;
import dev.cantus.master.Resumption;
import dev.cantus.node.core.Station;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Segments;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterState;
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
        BusParameters bus = new BusParameters(Rig.CLASSIC, abortable, 10 * MS, 200_000, 0);
        List<Long> admittedNs = new ArrayList<>();
        Rig[] self = new Rig[1];
        Rig rig = new Rig(
                Commission.of(
                                new BusRules(bus, BusRules.NO_LIMIT),
                                new EarliestDeadlineFirst(),
                                1,
                                List.of(),
                                List.of())
                        .get(),
                planCycles,
                1,
                new Master.Observer() {
                    @Override
                    public void admitted(Roster.Entry entry) {
                        admittedNs.add(self[0].network.nowNs());
                    }
                });
        self[0] = rig;
        Recorder seen = rig.recorder();
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("speed")));
        EventChannels drive = rig.node("drive");
        rig.flood(drive);
        PeriodicPublisher speed = rig.ready(rig.counter(drive, "speed", Periodic.every(ms(30)), seen));

        Random random = new Random(planCycles);
        for (int round = 0; round < 60; round++) {
            rig.run(random.nextInt(300));
            int period = PERIODS[random.nextInt(PERIODS.length)];
            CompletableFuture<Void> answer = speed.change(ms(10L * period), ms(10L * period));
            rig.runUntil(answer::isDone);
            long fromNs = admittedNs.get(admittedNs.size() - 1);
            long fromCycle = (fromNs - rig.wire.startOf(0)) / bus.cycleNs() + 1;
            rig.run(30L * period + 20);

            List<WireChecker.Seen> after = rig.wire.frames.stream()
                    .filter(frame -> Priority.isPeriodic(frame.priority()) && frame.cycle() >= fromCycle)
                    .toList();
            assertThat(answer).isCompleted();
            assertThat(after.get(0).endNs() - fromNs).isLessThanOrEqualTo((period + 1) * bus.cycleNs());
            assertThat(IntStream.range(1, after.size())
                            .mapToLong(
                                    i -> after.get(i).cycle() - after.get(i - 1).cycle()))
                    .isNotEmpty()
                    .containsOnly((long) period);
        }

        assertThat(seen.faults).isEmpty();
        assertThat(seen.numbers())
                .isEqualTo(IntStream.rangeClosed(1, seen.events.size()).boxed().toList());
        assertThat(rig.wire.faults).isEmpty();
        assertThat(rig.wire.withPriority(6, 7).isEmpty())
                .as("no support period was used")
                .isEqualTo(planCycles == 1);
    }

    @Test
    void aNewStreamDoesNotWaitForALongPlanAndJoinsTheHardWindowInPhase() {
        Rig rig = new Rig(new BusRules(Rig.standard().bus, BusRules.NO_LIMIT), new EarliestDeadlineFirst(), 100, 1);
        rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(30)).phase(ms(10)), fault -> {}));
        long readyCycle = rig.wire.cycle();
        rig.run(3000);

        List<WireChecker.Seen> frames = rig.wire.frames.stream()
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
        Rig rig = Rig.of(Rig.standard().bus, 320_000);
        Recorder seen = rig.recorder();
        EventChannels node = rig.node("drive");
        rig.ready(rig.counter(node, "other", Periodic.every(ms(20)), seen));
        PeriodicPublisher speed = rig.ready(rig.counter(node, "speed", Periodic.every(ms(40)), seen));
        rig.ready(seen.subscribe(node.hardRealTime("speed")));

        CompletableFuture<Void> answer = speed.change(ms(10), ms(10));
        rig.run(1000);

        assertThatThrownBy(answer::get)
                .cause()
                .isInstanceOf(RefusedException.class)
                .hasMessageEndingWith("a period and deadline of 20 ms would fit");
        assertThat(speed.period()).contains(ms(40));
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void timesTooLongForTheTriggerComeFromTheDescription() {
        Rig rig = Rig.of(new BusParameters(BitTiming.classic(1_000_000), true, MS, 0, 0), BusRules.NO_LIMIT);
        Recorder seen = rig.recorder();
        PeriodicPublisher slow = rig.ready(rig.counter(rig.gateway.channels(), "slow", Periodic.every(ms(5)), seen));
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("slow")));

        rig.runUntil(slow.change(ms(40_000), ms(35_000))::isDone);
        seen.timesNs.clear();
        rig.run(116_000);

        assertThat(seen.timesNs).hasSize(3);
        assertThat(seen.timesNs.get(2) - seen.timesNs.get(1))
                .isEqualTo(seen.timesNs.get(1) - seen.timesNs.get(0))
                .isEqualTo(40_000 * MS);
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void anOperatorOnAnyNodeChangesAndRemovesAStreamAndTheChangeOutlastsItsPublishersRestart() {
        Rig rig = Rig.standard();
        Recorder publisher = rig.recorder();
        Host drive = rig.network.start("drive");
        Station operator = rig.network.start("laptop").station();
        rig.ready(rig.counter(drive.channels(), "speed", Periodic.every(ms(100)), publisher));
        Request.Target speed = new Request.Target("speed", Request.Target.ANY, 0);

        assertThat(ask(rig, operator, new Request.Change(speed, 20 * MS, Request.Change.KEEP)))
                .isEmpty();
        drive.crash();
        PeriodicPublisher again =
                rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(100)), publisher));
        assertThat(again.period()).contains(ms(20));

        assertThat(ask(rig, operator, new Request.Remove(new Request.Target("speed", "scale", 0))))
                .contains("name one of the publishers of speed: drive");
        assertThat(ask(rig, operator, new Request.Remove(speed))).isEmpty();
        assertThat(publisher.refusal()).isEqualTo("an operator has removed the stream");
        assertThat(ask(rig, operator, new Request.Remove(speed))).contains("nobody publishes speed");
    }

    @Test
    void theStreamsOfANodeThatHasGoneAreReportedAndThenReclaimed() {
        Rig rig = Rig.standard();
        rig.master.setReclaimAfter(ms(5000));
        Host drive = rig.network.start("drive");
        rig.ready(rig.counter(drive.channels(), "speed", Periodic.every(ms(10)), fault -> {}));
        rig.ready(drive.channels().hardRealTime("alarm").announce(Sporadic.atMostEvery(ms(50)), fault -> {}));
        rig.run(20_000);
        assertThat(rig.master.overview().silent())
                .as("an alarm that is quiet is not gone")
                .isEmpty();

        drive.crash();
        rig.ready(rig.recorder().subscribe(rig.gateway.channels().softRealTime("unrelated")));
        rig.run(1450);
        assertThat(rig.master.overview().silent()).hasSize(1);
        rig.run(3400);
        assertThat(rig.master.overview().roster().streams()).hasSize(2);
        rig.run(300);
        assertThat(rig.master.overview().roster().streams())
                .extracting(entry -> entry.asked().subject())
                .containsExactly("alarm");
        rig.run(4000);
        assertThat(rig.master.overview().roster().streams()).isEmpty();
        assertThat(rig.master.overview().timetable().periodicLoadNs()).isZero();
    }

    @Test
    void aPublisherThatNeverPublishedGetsItsStreamBackWhenItDoes() {
        Rig rig = Rig.standard();
        rig.master.setReclaimAfter(ms(2000));
        Recorder seen = rig.recorder();
        Publisher speed = rig.ready(rig.node("drive")
                .hardRealTime("speed")
                .announce(Periodic.every(ms(10)).bytes(1), seen));
        rig.run(5000);
        assertThat(seen.faults)
                .containsExactly(new Fault.Suspended("speed", "the master has reclaimed the stream, which was silent"));

        speed.publish(new byte[1]);

        assertThat(rig.ready(speed).state()).isEqualTo(Handle.State.READY);
    }

    @Test
    void aPublisherThatWaitsForReleasesKeepsGettingThem() {
        Rig rig = Rig.standard();
        rig.master.setReclaimAfter(ms(2000));
        AtomicInteger releases = new AtomicInteger();
        rig.node("drive")
                .hardRealTime("speed")
                .announce(Periodic.every(ms(10)), fault -> {})
                .onRelease(releases::incrementAndGet);

        rig.run(10_000);

        assertThat(releases).hasValueGreaterThan(800);
    }

    @Test
    void aPublisherThatClosesIsReportedWithdrawnAndNotMissed() {
        Rig rig = Rig.standard();
        Recorder seen = rig.recorder();
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("speed")));
        EventChannels drive = rig.node("drive");

        for (int round = 0; round < 20; round++) {
            Publisher speed = rig.ready(rig.counter(drive, "speed", Periodic.every(ms(10)), seen));
            rig.run(50 + round);
            speed.close();
        }
        rig.run(200);

        assertThat(seen.events).hasSizeGreaterThan(80);
        assertThat(seen.faults)
                .hasSize(20)
                .containsOnly(new Fault.Withdrawn("speed", seen.events.get(0).publisher()));
    }

    @Test
    void announcingAgainDoesNotGetRoundTheMinimumInterval() {
        Rig rig = Rig.standard();
        HardRealTimeChannel door = rig.node("cell").hardRealTime("door");
        Sporadic terms = Sporadic.atMostEvery(ms(10_000));
        try (Publisher first = rig.ready(door.announce(terms, fault -> {}))) {
            first.publish(new byte[8]);
        }

        assertThat(rig.ready(door.announce(terms, fault -> {})).publish(new byte[8]))
                .isEqualTo(Outcome.TOO_SOON);
    }

    @Test
    void aChangeThatWasStoredButNeverToldIsToldByTheNextMaster() {
        Rig rig = Rig.standard();
        PeriodicPublisher speed =
                rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(80)), fault -> {}));
        CompletableFuture<Void> unused = speed.change(ms(100), ms(20));
        while (rig.master.overview().timetable().requirements().periodic().stream(0)
                        .period()
                == 8) {
            rig.network.runFor(Duration.ofNanos(100_000));
        }
        MasterState stored = rig.master.overview();

        rig.gateway.crash();
        long cycle = rig.wire.cycle() + 2;
        rig.network
                .start("gateway")
                .lead(
                        Resumption.unchanged(stored.timetable().rules(), FallbackPolicy.POLICY, stored.roster(), cycle)
                                .get(),
                        4,
                        new Master.Observer() {},
                        rig.wire.startOf(cycle));
        rig.run(80);

        assertThat(speed.period()).contains(ms(100));
    }

    @Test
    void aMasterThatResumesFromItsRosterIsNoticedOnlyAsAPause() {
        Rig rig = Rig.standard();
        Recorder publisher = rig.recorder();
        rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(30)), publisher));
        rig.run(100);
        MasterState stored = rig.master.overview();

        rig.gateway.crash();
        rig.run(300);
        long cycle = rig.network.nowNs() / (10 * MS) + 1;
        rig.network
                .start("gateway")
                .lead(
                        Resumption.unchanged(stored.timetable().rules(), FallbackPolicy.POLICY, stored.roster(), cycle)
                                .get(),
                        4,
                        new Master.Observer() {},
                        cycle * 10 * MS);
        rig.run(1000);

        assertThat(publisher.faults)
                .hasSizeBetween(9, 11)
                .containsOnly(new Fault.Lost("speed", Fault.Cause.NO_TRIGGER, 1));
    }

    private static Optional<String> ask(Rig rig, Station station, Request request) {
        CompletableFuture<Optional<String>> answer = station.ask(request);
        rig.runUntil(answer::isDone);
        return answer.join();
    }

    @Test
    void aDescriptionThatARetimeHasOvertakenChangesNothing() {
        Rig rig = Rig.standard();
        Recorder faults = rig.recorder();
        PeriodicPublisher speed = rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(30)), faults));
        Recorder heard = rig.recorder();
        rig.ready(heard.subscribe(rig.node("panel").hardRealTime("speed")));
        byte[] old =
                ControlCodec.encode(new Notice.Described(rig.master.overview().roster().streams().get(0).stream()));
        rig.runUntil(speed.change(ms(20), ms(20))::isDone);

        CanPort port = rig.stranger();
        for (int i = 0; i < Segments.count(rig.bus, old); i++) {
            port.offer(Segments.write(rig.bus, Priority.MASTER, 0, 7, old, i, new CanFrame()), i, rig.network.nowNs());
        }
        heard.events.clear();
        rig.run(200);

        assertThat(heard.events).hasSizeBetween(9, 11);
        assertThat(heard.faults).isEmpty();
        assertThat(faults.faults).isEmpty();
    }
}
