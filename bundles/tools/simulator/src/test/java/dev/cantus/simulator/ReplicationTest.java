package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.master.Master;
import dev.cantus.master.PolicyGuard;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.time.Host;
import dev.cantus.transport.virtual.TransmissionFault;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicationTest {
    private record Impostor(String name) implements SchedulingPolicy {
        @Override
        public int compare(Instance a, Instance b) {
            return new RateMonotonic().compare(b, a);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBackupWithoutTheLeadersPolicySaysSoAndStillTakesOver(boolean hasAnotherVersion) {
        Cell cell = new Cell(
                true,
                1,
                (rank, policies) -> Masters.Outfitter.PLAIN.setup(
                        rank,
                        rank != 1
                                ? policies
                                : name -> Optional.<SchedulingPolicy>of(new Impostor(name))
                                        .filter(policy -> hasAnotherVersion)));
        CompletableFuture<Optional<String>> refusal = cell.simulation.masters().use(new RateMonotonic());
        cell.run(20 * Cell.CYCLE);

        assertThat(refusal).isCompletedWithValue(Optional.empty());
        assertThat(cell.master("gateway").overview().backups())
                .extracting(MasterState.Backup::hasPolicy)
                .containsExactly(false, true);

        cell.simulation.crash("gateway");
        cell.run(50 * Cell.CYCLE);

        assertThat(cell.leaders()).containsExactly("standby");
        assertThat(cell.master("standby").chosenPolicy()).isEqualTo("rm");
        cell.assertNothingMissed();
    }

    @Test
    void aMasterThatReturnsLearnsWhatChangedAndCanTakeOver() {
        Cell cell = new Cell(true, 1);
        cell.simulation.crash("gateway");
        cell.runUntil(cell.simulation.change("drive", Cell.speed(40))::isDone);
        cell.runUntil(cell.simulation.masters().use(new RateMonotonic())::isDone);
        cell.runUntil(cell.simulation
                .network()
                .start("newcomer")
                .channels()
                .softRealTime("news")
                .subscribe(event -> {}, fault -> {})
                .ready()::isDone);
        Roster roster = cell.master("standby").overview().roster();

        cell.simulation.restart("gateway");
        cell.awaitInStep("gateway");
        assertThat(cell.leaders()).containsExactly("standby");
        cell.simulation.crash("standby");
        cell.simulation.crash("spare");
        cell.run(200 * Cell.CYCLE);

        assertThat(cell.leaders()).containsExactly("gateway");
        assertThat(cell.master("gateway").policy().name()).isEqualTo("rm");
        assertThat(cell.master("gateway").overview().roster())
                .returns(roster.nodes(), Roster::nodes)
                .returns(roster.tags(), Roster::tags)
                .extracting(Roster::streams, InstanceOfAssertFactories.LIST)
                .containsExactlyInAnyOrderElementsOf(roster.streams());
        cell.assertNothingMissed();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTriggerThatComesTwiceIsActedOnOnce(boolean abortable) {
        Cell cell = new Cell(abortable, 1);
        int before = cell.triggerEndsNs.size();

        cell.simulation
                .faults()
                .once(
                        frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                        new TransmissionFault.Omission("standby"::equals));
        cell.run(10 * Cell.CYCLE);

        assertThat(cell.triggerEndsNs).hasSizeGreaterThan(before + 10);
        cell.awaitInStep("standby");
        assertThat(cell.leaders()).containsExactly("gateway");
        cell.assertNothingMissed();
        assertThat(cell.simulation.report().rows())
                .allSatisfy(row -> assertThat(row.measured().delivered())
                        .isLessThanOrEqualTo(row.measured().published()));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 11, 25, 200})
    void aLeaderThatWakesFromAStallLeavesOneLeader(int stallMs) {
        Cell cell = new Cell(true, stallMs);
        cell.run(Cell.CYCLE - Rig.MS / 2);

        cell.host("gateway").stall(Rig.ms(stallMs));
        cell.run(stallMs * Rig.MS + 100 * Cell.CYCLE);

        assertThat(cell.leaders()).hasSize(1);
        assertThat(cell.simulation.masters().running().values())
                .noneMatch(master -> master.overview().duty() == MasterState.Duty.CATCHING_UP);
        cell.assertNothingMissed();
    }

    @Test
    void aBackupThatLosesTheRaceWithALateTriggerStaysInStep() {
        Cell cell = new Cell(true, 1);
        int before = cell.triggerEndsNs.size();
        cell.run(Cell.CYCLE - Rig.MS / 2);

        cell.simulation.faults().countErrors(false);
        // The leader's trigger is held up until the first backup has offered its own.
        cell.simulation.faults().burst(cell.nowNs() + Rig.MS / 2, 13 * Rig.MS / 10);
        cell.run(5 * Cell.CYCLE);

        assertThat(cell.triggerEndsNs).hasSizeGreaterThan(before + 6);
        assertThat(cell.leaders()).containsExactly("gateway");
        assertThat(cell.simulation.events()).isEmpty();
    }

    @Test
    void mastersThatShareARankNoticeIt() {
        Cell cell =
                new Cell(true, 1, (rank, policies) -> Masters.Outfitter.PLAIN.setup(rank == 2 ? 0 : rank, policies));

        assertThat(Stream.of("gateway", "standby", "spare")
                        .map(name -> cell.master(name).sharesRank()))
                .containsExactly(true, false, true);
    }

    @Test
    void aLeaderThatIsCutOffAcknowledgesNothing() {
        Cell cell = new Cell(true, 1);
        CompletableFuture<Optional<String>> refusal = cell.simulation.masters().use(new RateMonotonic());
        cell.runUntil(() -> cell.master("gateway").chosenPolicy().equals("rm"));

        cell.simulation.faults().burst(cell.nowNs(), 50 * Cell.CYCLE);
        cell.run(40 * Cell.CYCLE);

        assertThat(refusal.getNow(Optional.of("no answer"))).isPresent();
    }

    @Test
    void mastersThatAllStartAtOnceAgreeOnALeader() {
        Cell cell = new Cell(false, 1);
        List.of("spare", "standby", "gateway").forEach(cell.simulation::restart);

        cell.awaitInStep("standby");
        cell.awaitInStep("spare");
        cell.run(200 * Cell.CYCLE);
        long delivered = cell.simulation.report().rows().get(1).measured().delivered();
        cell.run(20 * Cell.CYCLE);

        assertThat(cell.leaders()).containsExactly("gateway");
        assertThat(cell.simulation.report().rows().get(1).measured().delivered())
                .isEqualTo(delivered + 20);
    }

    @Test
    void aFailSilentMasterWhosePlannersDisagreeGivesWay() {
        AtomicBoolean broken = new AtomicBoolean();
        // It hands back an earlier result, as a replica with a stuck memory would.
        PolicyGuard stuck = new PolicyGuard() {
            private Object last;

            @Override
            @SuppressWarnings("unchecked")
            public <T> T run(Supplier<T> work, Duration limit) {
                last = broken.get() ? last : work.get();
                return (T) last;
            }
        };
        Cell cell = new Cell(
                true,
                1,
                (rank, policies) ->
                        new Master.Setup(rank, PolicyGuard.INLINE, rank == 0 ? stuck : PolicyGuard.INLINE, policies));
        assertThat(cell.leaders()).containsExactly("gateway");

        broken.set(true);
        cell.runUntil(cell.simulation.change("drive", Cell.speed(50))::isDone);
        cell.run(20 * Cell.CYCLE);

        assertThat(cell.simulation.events())
                .anyMatch(event -> event.contains("gateway stepped down, because its two planners disagree"));
        assertThat(cell.leaders()).containsExactly("standby");
        cell.assertNothingMissed();
    }

    @Test
    void aFailSilentMasterWhoseSecondPlannerIsLateGivesWay() {
        AtomicBoolean late = new AtomicBoolean();
        PolicyGuard slow = new PolicyGuard() {
            @Override
            public <T> T run(Supplier<T> work, Duration limit) throws Failure {
                if (late.get()) {
                    throw new Failure("it took too long");
                }
                return work.get();
            }
        };
        Cell cell = new Cell(
                true,
                1,
                (rank, policies) ->
                        new Master.Setup(rank, PolicyGuard.INLINE, rank == 0 ? slow : PolicyGuard.INLINE, policies));

        late.set(true);
        cell.run(20 * Cell.CYCLE);

        assertThat(cell.simulation.events())
                .anyMatch(event -> event.contains("gateway stepped down, because its second planner failed"));
        assertThat(cell.leaders()).containsExactly("standby");
        cell.assertNothingMissed();
    }

    @Test
    void aNewDeviceTakesItsPredecessorsPlace() {
        Cell cell = new Cell(true, 1);
        Roster.Entry was = speed(cell, "gateway");
        Host successor = cell.simulation.network().start("drive-2");
        cell.runUntil(() -> successor.station().membership().joined());
        assertThat(replace(cell, "drive", "drive-2")).isPresent();
        assertThat(replace(cell, "nobody", "drive-2")).isPresent();

        cell.simulation.crash("drive");
        cell.run(600 * Cell.CYCLE);
        PeriodicPublisher publisher =
                successor.channels().hardRealTime("drive/speed").announce(Periodic.every(Rig.ms(20)), fault -> {});
        publisher.onRelease(() -> publisher.publish(new byte[8]));
        cell.runUntil(publisher.ready()::isDone);
        assertThat(replace(cell, "drive", "drive-2")).isEmpty();
        cell.run(60 * Cell.CYCLE);
        Recorder heard = new Recorder(cell.simulation.network());
        heard.subscribe(cell.host("panel").channels().hardRealTime("drive/speed"));
        cell.run(60 * Cell.CYCLE);

        assertThat(successor.station().membership().number())
                .isEqualTo(was.stream().node());
        assertThat(speed(cell, "gateway")).isEqualTo(was).isEqualTo(speed(cell, "spare"));
        assertThat(heard.events)
                .hasSizeGreaterThan(10)
                .allMatch(event -> event.publisher() == was.stream().node());
    }

    private static Optional<String> replace(Cell cell, String node, String successor) {
        CompletableFuture<Optional<String>> refusal =
                cell.host("panel").station().ask(new Request.Replace(node, successor));
        cell.runUntil(refusal::isDone);
        return refusal.join();
    }

    private static Roster.Entry speed(Cell cell, String master) {
        List<Roster.Entry> entries = cell.master(master).overview().roster().streams().stream()
                .filter(entry -> entry.asked().subject().equals("drive/speed"))
                .toList();
        assertThat(entries).hasSize(1);
        return entries.get(0);
    }
}
