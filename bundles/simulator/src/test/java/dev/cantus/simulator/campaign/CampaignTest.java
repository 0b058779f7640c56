package dev.cantus.simulator.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.policy.dm.DeadlineMonotonic;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.policy.llf.LeastLaxityFirst;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CampaignTest {
    private static final int SEEDS = 300;
    private static final List<SchedulingPolicy> POLICIES =
            List.of(new DeadlineMonotonic(), new EarliestDeadlineFirst(), new LeastLaxityFirst(), new RateMonotonic());

    @Test
    void everyInvariantHolds() {
        Campaign campaign = Campaign.run(1, SEEDS, POLICIES, done -> {});

        assertThat(campaign.failed()).as(campaign.text()).isZero();
        assertThat(campaign.faults())
                .containsOnlyKeys("changes", "swaps", "crashes", "restarts", "omissions", "bursts", "babblers")
                .allSatisfy((kind, dealt) -> assertThat(dealt).isGreaterThan(SEEDS / 10));
    }

    /** Omissions and a crash leave a leader that has missed an accepted announcement. */
    @Test
    void aStreamThatTheNewLeaderHasMissedIsAnnouncedAgain() {
        assertThat(new Trial(77_389, POLICIES).run().violations()).isEmpty();
    }

    @Test
    void aSeedReplaysExactly() {
        Outcome first = new Trial(7, POLICIES).run();

        assertThat(new Trial(7, POLICIES).run()).isEqualTo(first);
        assertThat(new Trial(8, POLICIES).run().wireDigest()).isNotEqualTo(first.wireDigest());
    }

    @Test
    void aReplicaThatStopsKeepingItsTablesIsCaught() {
        assertThat(brokenBy(simulation -> simulation.host("m1").orElseThrow().stallPlanner(Duration.ofHours(1))))
                .contains(Invariant.REPLICAS_AGREE);
    }

    @Test
    void disabledGuardiansAreCaught() {
        assertThat(brokenBy(simulation -> Stream.of("m0", "m1", "n0").forEach(simulation::disableGuardian)))
                .contains(Invariant.DEADLINES_MET);
    }

    /** Returns the invariants that the first seeds break, all of which pass without the sabotage. */
    private static List<Invariant> brokenBy(Consumer<Simulation> sabotage) {
        return LongStream.rangeClosed(1, 12)
                .mapToObj(seed -> new Trial(seed, POLICIES))
                .flatMap(trial -> {
                    sabotage.accept(trial.simulation());
                    return trial.run().violations().keySet().stream();
                })
                .toList();
    }
}
