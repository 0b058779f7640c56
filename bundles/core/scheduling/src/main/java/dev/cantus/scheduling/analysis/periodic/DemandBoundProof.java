package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.support.text.Units;
import java.nio.channels.Selector;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * The proof for sets whose schedule takes too long to repeat: a processor-demand test for earliest deadline first.
 *
 * <p>A window that leaves an instance waiting was too full for its frame, so it carried at least {@code fullNs} of
 * frames that are due no later. A miss at the end of k cycles therefore needs more demand than k - 1 such windows and
 * one whole window. That is ruled out for every stretch that starts now, on the real releases, and for every later
 * one, on any phasing. A cycle of EDF keeps both true, so from any backlog that passes, EDF can take over for good.
 */
final class DemandBoundProof implements DeadlineProof {
    private static final int MAX_HORIZON_CYCLES = 1 << 20;

    private final List<PeriodicStream> streams;
    private final long windowNs;
    private final EarliestDeadlineOrder fallback;
    private final long fullNs;
    private final double loadNs;

    private DemandBoundProof(Backlog backlog, long windowNs) {
        this.streams = backlog.streams();
        this.windowNs = windowNs;
        this.fallback = new EarliestDeadlineOrder(streams, windowNs);
        this.loadNs = backlog.loadNs();
        long longestNs =
                streams.stream().mapToLong(PeriodicStream::costNs).max().orElse(1);
        long grainNs = streams.stream().mapToLong(PeriodicStream::costNs).reduce(longestNs, Arithmetic::gcd);
        this.fullNs = (Math.floorDiv(windowNs - longestNs, grainNs) + 1) * grainNs;
    }

    static Verdict<DeadlineProof> prove(Backlog backlog, long windowNs) {
        DemandBoundProof bound = new DemandBoundProof(backlog, windowNs);
        int doubtful = bound.firstOverload(i -> backlog.stream(i).deadline());
        doubtful = doubtful >= 0 ? doubtful : bound.firstOverload(backlog::cyclesLeft);
        if (doubtful < 0) {
            return new Verdict.Fits<>(bound);
        }
        return new Verdict.Unfit<>(
                backlog.stream(doubtful).subject() + " could be late in the hard window of " + Units.time(windowNs)
                        + "; the periods take too long to repeat for an exact answer, which periods that divide each other would get");
    }

    @Override
    public Selector selector() {
        return fallback.selector();
    }

    @Override
    public boolean exact() {
        return false;
    }

    @Override
    public int worstCaseCycles(int index) {
        return streams.get(index).deadline();
    }

    @Override
    public long heaviestWindowNs() {
        return windowNs;
    }

    @Override
    public boolean holdsFrom(Backlog backlog) {
        return firstOverload(backlog::cyclesLeft) < 0;
    }

    /**
     * Returns the index of a stream that is due when demand first exceeds supply, or -1 if it never does.
     *
     * @param firstDue for each stream, the cycles until its first deadline
     */
    private int firstOverload(IntToLongFunction firstDue) {
        // Demand over k cycles is at most k * load + lead, so beyond the horizon supply has outgrown it.
        double leadNs = 0;
        for (int i = 0; i < streams.size(); i++) {
            leadNs += streams.get(i).loadNs() * Math.max(0, streams.get(i).period() - firstDue.applyAsLong(i));
            if (firstDue.applyAsLong(i) <= 0) {
                return i;
            }
        }
        double horizon = leadNs / (fullNs - loadNs) + 1;
        if (loadNs * (1 + 1e-9) >= fullNs || horizon > MAX_HORIZON_CYCLES) {
            return heaviest(i -> true);
        }
        long[] dueNs = new long[(int) horizon + 1];
        for (int i = 0; i < streams.size(); i++) {
            for (long due = firstDue.applyAsLong(i);
                    due < dueNs.length;
                    due += streams.get(i).period()) {
                dueNs[(int) due] += streams.get(i).costNs();
            }
        }
        long demandNs = 0;
        for (int k = 1; k < dueNs.length; k++) {
            demandNs += dueNs[k];
            if (demandNs > (k - 1) * fullNs + windowNs) {
                int cycles = k;
                return heaviest(i -> firstDue.applyAsLong(i) <= cycles);
            }
        }
        return -1;
    }

    private int heaviest(IntPredicate among) {
        return IntStream.range(0, streams.size())
                .filter(among)
                .boxed()
                .max(Comparator.comparingDouble(i -> streams.get(i).loadNs()))
                .orElseThrow();
    }
}
