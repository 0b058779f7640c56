package dev.cantus.scheduling.analysis.periodic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Whatever an analysis proves is played here by a model that shares no code with it. */
class ProofTest {
    private static final long CYCLE_NS = 10_000;

    @Test
    void theExactVerdictIsThatOfPlayingTheScheduleOut() {
        Random random = new Random(1);
        int admitted = 0;
        for (int round = 0; round < 2000; round++) {
            Backlog backlog = randomSet(random, new int[] {1, 2, 3, 4, 6, 12});
            long windowNs = 160L + random.nextInt(500);

            Verdict<DeadlineProof> verdict =
                    PeriodicAnalysis.verify(backlog, FallbackPolicy.POLICY, CYCLE_NS, windowNs);

            assertThat(verdict.fits()).as("round %d", round).isEqualTo(edfKeepsEveryDeadline(backlog, windowNs, 2000));
            if (verdict.fits()) {
                assertThat(verdict.get().exact()).isTrue();
                follow(verdict.get(), backlog, windowNs);
                admitted++;
            }
        }
        assertThat(admitted).isBetween(500, 1500);
    }

    @Test
    void theBoundAdmitsNothingThatMisses() {
        Random random = new Random(2);
        int admitted = 0;
        for (int round = 0; round < 4000; round++) {
            Backlog backlog = randomSet(random, new int[] {1, 2, 3, 5, 7, 11});
            long windowNs = 160L + random.nextInt(500);

            Verdict<DeadlineProof> verdict = DemandBoundProof.prove(backlog, windowNs);

            if (verdict.fits()) {
                assertThat(edfKeepsEveryDeadline(backlog, windowNs, 2500))
                        .as("round %d", round)
                        .isTrue();
                follow(verdict.get(), backlog, windowNs);
                admitted++;
            }
        }
        assertThat(admitted).isBetween(1000, 3500);
    }

    @Test
    void anExplicitPriorityGoesBeforeThePolicysOrder() {
        Backlog backlog = Backlog.empty(0)
                .with(new PeriodicStream(0, "urgent", 100, 2, 1, 0), 0)
                .with(new PeriodicStream(1, "second", 100, 8, 8, 2), 0)
                .with(new PeriodicStream(2, "first", 100, 8, 8, 1), 0);
        WindowSelection selection = new WindowSelection(3);

        new WindowPacker(FallbackPolicy.POLICY, CYCLE_NS, 300, backlog.streams()).pack(backlog, selection);

        assertThat(IntStream.range(0, 3).map(selection::index)).containsExactly(2, 1, 0);
        assertThat(PeriodicAnalysis.verify(backlog, FallbackPolicy.POLICY, CYCLE_NS, 200)
                        .reason())
                .startsWith("urgent would be late");
    }

    @Test
    void openPhasesAreSpreadOverTheCycles() {
        Backlog backlog = Backlog.empty(0);
        for (int slot = 0; slot < 4; slot++) {
            backlog = backlog.with(
                    new PeriodicStream(slot, "s", 100, 4, 1, 0), PhaseChooser.candidates(backlog, 4, 0)[0]);
        }

        assertThat(PeriodicAnalysis.verify(backlog, FallbackPolicy.POLICY, CYCLE_NS, 100)
                        .fits())
                .isTrue();
    }

    private static Backlog randomSet(Random random, int[] periods) {
        Backlog backlog = Backlog.empty(0);
        for (int slot = 0, count = 2 + random.nextInt(10); slot < count; slot++) {
            int period = periods[random.nextInt(periods.length)];
            int deadline = random.nextBoolean() ? period : 1 + random.nextInt(period);
            // A release before cycle 0 is an instance that is already waiting.
            backlog = backlog.with(
                    new PeriodicStream(slot, "s" + slot, 80 + 10 * random.nextInt(9), period, deadline, 0),
                    random.nextInt(period + deadline - 1) - deadline + 1);
        }
        return backlog;
    }

    private static boolean edfKeepsEveryDeadline(Backlog start, long windowNs, int cycles) {
        long[] releases =
                IntStream.range(0, start.size()).mapToLong(start::release).toArray();
        List<PeriodicStream> order = new ArrayList<>(start.streams());
        for (long cycle = 0; cycle < cycles; cycle++) {
            order.sort(Comparator.<PeriodicStream>comparingLong(s -> releases[s.slot()] + s.deadline())
                    .thenComparingLong(s -> -s.costNs())
                    .thenComparingInt(PeriodicStream::slot));
            long roomNs = windowNs;
            for (PeriodicStream stream : order) {
                if (releases[stream.slot()] <= cycle && stream.costNs() <= roomNs) {
                    roomNs -= stream.costNs();
                    releases[stream.slot()] += stream.period();
                } else if (releases[stream.slot()] + stream.deadline() <= cycle + 1) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The schedule that is the proof must keep to the window, and to each stream's release and worst case. */
    private static void follow(DeadlineProof schedule, Backlog start, long windowNs) {
        Backlog backlog = start.copy();
        DeadlineProof.Selector selector = schedule.selector();
        WindowSelection selection = new WindowSelection(start.size());
        boolean sound = true;
        for (int cycle = 0; cycle < 300; cycle++) {
            selector.select(backlog, selection);
            for (int i = 0; i < selection.count(); i++) {
                long waited = cycle - backlog.release(selection.index(i));
                sound &= waited >= 0 && waited < schedule.worstCaseCycles(selection.index(i));
            }
            backlog.advance(selection);
            sound &= selection.loadNs() <= windowNs && backlog.firstLate() < 0;
        }
        assertThat(sound).isTrue();
    }
}
