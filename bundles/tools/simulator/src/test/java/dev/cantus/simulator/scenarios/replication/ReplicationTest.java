package dev.cantus.simulator.scenarios.replication;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.ReplicatedMasterBus;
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
import org.junit.jupiter.params.provider.CsvSource;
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
        ReplicatedMasterBus bus = new ReplicatedMasterBus(
                true,
                1,
                (rank, policies) -> Masters.Outfitter.PLAIN.setup(
                        rank,
                        rank != 1
                                ? policies
                                : name -> Optional.<SchedulingPolicy>of(new Impostor(name))
                                        .filter(policy -> hasAnotherVersion)));
        CompletableFuture<Optional<String>> refusal = bus.simulation.masters().use(new RateMonotonic());
        bus.run(20 * ReplicatedMasterBus.CYCLE);

        assertThat(refusal).isCompletedWithValue(Optional.empty());
        assertThat(bus.master("gateway").overview().backups())
                .extracting(MasterState.Backup::hasPolicy)
                .containsExactly(false, true);

        bus.simulation.crash("gateway");
        bus.run(50 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.leaders()).containsExactly("standby");
        assertThat(bus.master("standby").chosenPolicy()).isEqualTo("rm");
        bus.assertNothingMissed();
    }

    @Test
    void aMasterThatReturnsLearnsWhatChangedAndCanTakeOver() {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(true, 1);
        bus.simulation.crash("gateway");
        bus.runUntil(bus.simulation.change("drive", ReplicatedMasterBus.speed(40))::isDone);
        bus.runUntil(bus.simulation.masters().use(new RateMonotonic())::isDone);
        bus.runUntil(bus.simulation
                .network()
                .start("newcomer")
                .channels()
                .softRealTime("news")
                .subscribe(event -> {}, fault -> {})
                .ready()::isDone);
        Roster roster = bus.master("standby").overview().roster();

        bus.simulation.restart("gateway");
        bus.awaitInStep("gateway");
        assertThat(bus.leaders()).containsExactly("standby");
        bus.simulation.crash("standby");
        bus.simulation.crash("spare");
        bus.run(200 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.leaders()).containsExactly("gateway");
        assertThat(bus.master("gateway").policy().name()).isEqualTo("rm");
        assertThat(bus.master("gateway").overview().roster())
                .returns(roster.nodes(), Roster::nodes)
                .returns(roster.tags(), Roster::tags)
                .extracting(Roster::streams, InstanceOfAssertFactories.LIST)
                .containsExactlyInAnyOrderElementsOf(roster.streams());
        bus.assertNothingMissed();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTriggerThatComesTwiceIsActedOnOnce(boolean abortable) {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(abortable, 1);
        int before = bus.triggerEndsNs.size();

        bus.simulation
                .faults()
                .once(
                        frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                        new TransmissionFault.Omission("standby"::equals));
        bus.run(10 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.triggerEndsNs).hasSizeGreaterThan(before + 10);
        bus.awaitInStep("standby");
        assertThat(bus.leaders()).containsExactly("gateway");
        bus.assertNothingMissed();
        assertThat(bus.simulation.report().rows())
                .allSatisfy(row -> assertThat(row.measured().delivered())
                        .isLessThanOrEqualTo(row.measured().published()));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 11, 25, 200})
    void aLeaderThatWakesFromAStallLeavesOneLeader(int stallMs) {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(true, stallMs);
        bus.run(ReplicatedMasterBus.CYCLE - MS / 2);

        bus.host("gateway").stall(ms(stallMs));
        bus.run(stallMs * MS + 100 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.leaders()).hasSize(1);
        assertThat(bus.simulation.masters().running().values())
                .noneMatch(master -> master.overview().duty() == MasterState.Duty.CATCHING_UP);
        bus.assertNothingMissed();
    }

    @Test
    void aBackupThatLosesTheRaceWithALateTriggerStaysInStep() {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(true, 1);
        int before = bus.triggerEndsNs.size();
        bus.run(ReplicatedMasterBus.CYCLE - MS / 2);

        bus.simulation.faults().countErrors(false);
        // The leader's trigger is held up until the first backup has offered its own.
        bus.simulation.faults().burst(bus.nowNs() + MS / 2, 13 * MS / 10);
        bus.run(5 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.triggerEndsNs).hasSizeGreaterThan(before + 6);
        assertThat(bus.leaders()).containsExactly("gateway");
        assertThat(bus.simulation.events()).isEmpty();
    }

    @Test
    void mastersThatShareARankNoticeIt() {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(
                true, 1, (rank, policies) -> Masters.Outfitter.PLAIN.setup(rank == 2 ? 0 : rank, policies));

        assertThat(Stream.of("gateway", "standby", "spare")
                        .map(name -> bus.master(name).sharesRank()))
                .containsExactly(true, false, true);
    }

    @Test
    void aLeaderThatIsCutOffAcknowledgesNothing() {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(true, 1);
        CompletableFuture<Optional<String>> refusal = bus.simulation.masters().use(new RateMonotonic());
        bus.runUntil(() -> bus.master("gateway").chosenPolicy().equals("rm"));

        bus.simulation.faults().burst(bus.nowNs(), 50 * ReplicatedMasterBus.CYCLE);
        bus.run(40 * ReplicatedMasterBus.CYCLE);

        assertThat(refusal.getNow(Optional.of("no answer"))).isPresent();
    }

    @Test
    void mastersThatAllStartAtOnceAgreeOnALeader() {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(false, 1);
        List.of("spare", "standby", "gateway").forEach(bus.simulation::restart);

        bus.awaitInStep("standby");
        bus.awaitInStep("spare");
        bus.run(200 * ReplicatedMasterBus.CYCLE);
        long delivered = bus.simulation.report().rows().get(1).measured().delivered();
        bus.run(20 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.leaders()).containsExactly("gateway");
        assertThat(bus.simulation.report().rows().get(1).measured().delivered()).isEqualTo(delivered + 20);
    }

    @Test
    void aFailSilentMasterWhosePlannersDisagreeGivesWay() {
        AtomicBoolean broken = new AtomicBoolean();
        // It hands back an earlier result, as a replica with a stuck memory would.
        PolicyRunner stuck = new PolicyRunner() {
            private Object last;

            @Override
            @SuppressWarnings("unchecked")
            public <T> T run(Supplier<T> work, Duration limit) {
                last = broken.get() ? last : work.get();
                return (T) last;
            }
        };
        ReplicatedMasterBus bus = new ReplicatedMasterBus(
                true,
                1,
                (rank, policies) ->
                        new MasterSetup(rank, PolicyRunner.INLINE, rank == 0 ? stuck : PolicyRunner.INLINE, policies));
        assertThat(bus.leaders()).containsExactly("gateway");

        broken.set(true);
        bus.runUntil(bus.simulation.change("drive", ReplicatedMasterBus.speed(50))::isDone);
        bus.run(20 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.simulation.events())
                .anyMatch(event -> event.contains("gateway stepped down, because its two planners disagree"));
        assertThat(bus.leaders()).containsExactly("standby");
        bus.assertNothingMissed();
    }

    @Test
    void aFailSilentMasterWhoseSecondPlannerIsLateGivesWay() {
        AtomicBoolean late = new AtomicBoolean();
        PolicyRunner slow = new PolicyRunner() {
            @Override
            public <T> T run(Supplier<T> work, Duration limit) throws Failure {
                if (late.get()) {
                    throw new Failure("it took too long");
                }
                return work.get();
            }
        };
        ReplicatedMasterBus bus = new ReplicatedMasterBus(
                true,
                1,
                (rank, policies) ->
                        new MasterSetup(rank, PolicyRunner.INLINE, rank == 0 ? slow : PolicyRunner.INLINE, policies));

        late.set(true);
        bus.run(20 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.simulation.events())
                .anyMatch(event -> event.contains("gateway stepped down, because its second planner failed"));
        assertThat(bus.leaders()).containsExactly("standby");
        bus.assertNothingMissed();
    }

    @ParameterizedTest
    @CsvSource({"0, READY", "63, WAITING"})
    void aNodeAnnouncesAgainIfTheNewLeaderHasMissedAnUpdate(int revisionsOn, EndpointStatus.State state) {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(true, 1);
        BusParameters parameters = bus.simulation.compiled().bus();
        long[] page = {LeaderPage.NONE};
        bus.simulation.tap((frame, endNs) ->
                page[0] = Identifier.priority(frame.id()) == Priority.TRIGGER && Identifier.tag(frame.id()) >> 10 == 14
                        ? ControlWord.word(frame)
                        : page[0]);
        bus.run(2 * ReplicatedMasterBus.CYCLE);
        bus.simulation.runUntil(
                bus.triggerEndsNs.get(bus.triggerEndsNs.size() - 1) + ReplicatedMasterBus.CYCLE - 10_000);
        List.of("gateway", "standby", "spare").forEach(bus.simulation::crash);
        Trigger trigger = new Trigger(parameters);
        trigger.begin(1, bus.host("drive").facade().cycle() + 1);
        trigger.setLeaderPage(
                LeaderPage.between(1, (LeaderPage.revision(page[0]) + revisionsOn) % 64, false, LeaderPage.NO_DIGEST));
        trigger.setTimes(0, ReplicatedMasterBus.CYCLE / 2);

        bus.run(MS);
        CanPort successor = bus.simulation.network().bus().open(() -> {});
        for (int i = 0; i < trigger.pages(); i++) {
            successor.offer(trigger.writePage(i, new CanFrame()), i, bus.nowNs());
        }
        bus.run(2 * MS);

        assertThat(bus.host("drive").facade().endpoints())
                .filteredOn(endpoint -> endpoint.subject().equals("drive/heat"))
                .singleElement()
                .returns(state, endpoint -> endpoint.status().state());
    }

    @Test
    void aNewDeviceTakesItsPredecessorsPlace() {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(true, 1);
        Roster.Entry was = speed(bus, "gateway");
        Host successor = bus.simulation.network().start("drive-2");
        bus.runUntil(() -> successor.facade().membership().joined());
        assertThat(replace(bus, "drive", "drive-2")).isPresent();
        assertThat(replace(bus, "nobody", "drive-2")).isPresent();

        bus.simulation.crash("drive");
        bus.run(600 * ReplicatedMasterBus.CYCLE);
        PeriodicPublisher publisher =
                successor.channels().hardRealTime("drive/speed").announce(Periodic.every(ms(20)), fault -> {});
        publisher.onRelease(() -> publisher.publish(new byte[8]));
        bus.runUntil(publisher.ready()::isDone);
        assertThat(replace(bus, "drive", "drive-2")).isEmpty();
        bus.run(60 * ReplicatedMasterBus.CYCLE);
        Recorder heard = new Recorder(bus.simulation.network());
        heard.subscribe(bus.host("panel").channels().hardRealTime("drive/speed"));
        bus.run(60 * ReplicatedMasterBus.CYCLE);

        assertThat(successor.facade().membership().number())
                .isEqualTo(was.stream().node());
        assertThat(speed(bus, "gateway")).isEqualTo(was).isEqualTo(speed(bus, "spare"));
        assertThat(heard.events)
                .hasSizeGreaterThan(10)
                .allMatch(event -> event.publisher() == was.stream().node());
    }

    private static Optional<String> replace(ReplicatedMasterBus bus, String node, String successor) {
        CompletableFuture<Optional<String>> refusal = bus.host("panel")
                .facade()
                .ask(new Request.Replace(node, successor))
                .thenApply(Answer::refusal);
        bus.runUntil(refusal::isDone);
        return refusal.join();
    }

    private static Roster.Entry speed(ReplicatedMasterBus bus, String master) {
        List<Roster.Entry> entries = bus.master(master).overview().roster().streams().stream()
                .filter(entry -> entry.asked().subject().equals("drive/speed"))
                .toList();
        assertThat(entries).hasSize(1);
        return entries.get(0);
    }
}
