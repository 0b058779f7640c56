package dev.cantus.simulator.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.network.BusSettings;
import dev.cantus.policy.dm.DeadlineMonotonic;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.policy.llf.LeastLaxityFirst;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.Sweeps;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CampaignTest {
    private static final int SEEDS = Sweeps.size(300);
    private static final List<SchedulingPolicy> POLICIES =
            List.of(new DeadlineMonotonic(), new EarliestDeadlineFirst(), new LeastLaxityFirst(), new RateMonotonic());

    @Test
    void everyInvariantHolds() {
        Campaign campaign = Campaign.run(1, SEEDS, List.of(BusSettings.Timing.MASTER), POLICIES, done -> {});

        assertThat(campaign.failed()).as(campaign.text()).isZero();
        assertThat(campaign.faults())
                .containsOnlyKeys(
                        "changes",
                        "swaps",
                        "crashes",
                        "restarts",
                        "omissions",
                        "bursts",
                        "babblers",
                        "power cuts",
                        "strays",
                        "stalls",
                        "firmware bugs");
        assertThat(List.of("changes", "swaps", "crashes", "restarts", "omissions", "bursts", "babblers", "power cuts"))
                .allSatisfy(
                        kind -> assertThat(campaign.faults().get(kind)).as(kind).isGreaterThan(SEEDS / 10));
        assertThat(campaign.situations())
                .containsKeys(
                        "a cold start",
                        "a control budget of one frame",
                        "CAN FD",
                        "plain devices",
                        "1 master",
                        "4 masters",
                        "a takeover",
                        "a second chance");
        assertThat(campaign.situations().get("a bus that cannot abort")).isGreaterThan(SEEDS / 2);
    }

    @ParameterizedTest
    @EnumSource(names = {"CALENDAR", "CHAINED"})
    void everyInvariantHoldsWithNoMaster(BusSettings.Timing timing) {
        Campaign campaign = Campaign.run(1, SEEDS, List.of(timing), POLICIES, done -> {});

        assertThat(campaign.failed()).as(campaign.text()).isZero();
        assertThat(campaign.faults())
                .containsOnlyKeys("crashes", "restarts", "omissions", "bursts", "babblers", "stalls")
                .allSatisfy((kind, dealt) -> assertThat(dealt).isGreaterThan(SEEDS / 10));
    }

    @ParameterizedTest
    @EnumSource(names = {"CALENDAR", "CHAINED"})
    void disabledGuardiansAreCaughtWithNoMaster(BusSettings.Timing timing) {
        assertThat(brokenBy(timing, simulation -> Stream.of("n0", "n1").forEach(simulation::disableGuardian)))
                .contains(Invariant.DEADLINES_MET);
    }

    @Test
    void aChainThatHasSplitInThreeComesTogetherAgain() {
        assertThat(Trial.of(5198, BusSettings.Timing.CHAINED, POLICIES).run().violations())
                .isEmpty();
    }

    @Test
    void aSeedReplaysExactly() {
        Outcome first = Trial.of(7, BusSettings.Timing.MASTER, POLICIES).run();

        assertThat(Trial.of(7, BusSettings.Timing.MASTER, POLICIES).run()).isEqualTo(first);
        assertThat(Trial.of(8, BusSettings.Timing.MASTER, POLICIES).run().wireDigest())
                .isNotEqualTo(first.wireDigest());
    }

    @Test
    void aReplicaThatStopsKeepingItsTablesIsCaught() {
        assertThat(brokenBy(
                        BusSettings.Timing.MASTER,
                        simulation -> simulation.host("m1").ifPresent(host -> host.stallPlanner(Duration.ofHours(1)))))
                .contains(Invariant.REPLICAS_AGREE);
    }

    @Test
    void disabledGuardiansAreCaught() {
        assertThat(brokenBy(
                        BusSettings.Timing.MASTER,
                        simulation -> simulation.compiled().network().nodes().forEach(simulation::disableGuardian)))
                .contains(Invariant.DEADLINES_MET);
    }

    /** Returns the invariants that the first seeds break, all of which pass without the sabotage. */
    private static List<Invariant> brokenBy(BusSettings.Timing timing, Consumer<Simulation> sabotage) {
        return LongStream.rangeClosed(1, 12)
                .mapToObj(seed -> Trial.of(seed, timing, POLICIES))
                .flatMap(trial -> {
                    sabotage.accept(trial.simulation());
                    return trial.run().violations().keySet().stream();
                })
                .toList();
    }
}
