package dev.cantus.master;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.admission.SampleBus;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StartingTablesTest {
    private static final long ZERO_NS = 5_000_000_000L;

    private final Roster roster = SampleBus.admit(SampleBus.periodic("x", 7)).roster();

    @Test
    void cyclesFollowTheClockButNeverRepeat() {
        assertThat(resumedCycle(ZERO_NS + 20_005_000_000L)).isEqualTo(2001);
        assertThat(resumedCycle(ZERO_NS - 3_600_000_000_000L)).isEqualTo(1000);
    }

    @Test
    void aNearlyFullTableOfReleaseOneIsNotResumed() {
        List<Roster.Member> nodes = IntStream.range(0, 120)
                .mapToObj(i -> new Roster.Member(i + 1L, "n" + i, false))
                .toList();

        assertThat(resume(new Roster(7, nodes, roster.tags(), roster.streams()), ZERO_NS))
                .isEmpty();
    }

    private long resumedCycle(long nowNs) {
        return resume(roster, nowNs)
                .orElseThrow()
                .tables()
                .proven()
                .requirements()
                .periodic()
                .cycle();
    }

    private static Optional<StartingTables> resume(Roster stored, long nowNs) {
        return StartingTables.resuming(
                new StoredTables(stored, "edf", SampleBus.BUS, 1000, ZERO_NS, false),
                SampleBus.RULES,
                List.of(FallbackPolicy.POLICY),
                PolicyRunner.INLINE,
                nowNs);
    }
}
