package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.nio.channels.Selector;
import java.util.Arrays;
import java.util.List;

/**
 * Earliest deadline first, with no proof of its own. It is the fallback's order, and is what a backup master follows
 * when it takes over: the leader has proven that it holds from every backlog that it can leave behind.
 */
public final class EarliestDeadlineOrder implements DeadlineProof {
    private static final int INDEX_BITS = 12;
    private static final int COST_RANK_BITS = 12;

    private final List<PeriodicStream> streams;
    private final long windowNs;
    private final long[] tieBreaks;

    public EarliestDeadlineOrder(List<PeriodicStream> streams, long windowNs) {
        this.streams = streams;
        this.windowNs = windowNs;
        long[] costs =
                streams.stream().mapToLong(s -> -s.costNs()).sorted().distinct().toArray();
        this.tieBreaks = new long[streams.size()];
        Arrays.setAll(
                tieBreaks,
                i -> (long) Arrays.binarySearch(costs, -streams.get(i).costNs()) << INDEX_BITS | i);
    }

    @Override
    public Selector selector() {
        long[] keys = new long[streams.size()];
        return (backlog, selection) -> {
            int count = 0;
            for (int i = 0; i < keys.length; i++) {
                if (backlog.isWaiting(i)) {
                    keys[count++] = backlog.cyclesLeft(i) << (COST_RANK_BITS + INDEX_BITS) | tieBreaks[i];
                }
            }
            Arrays.sort(keys, 0, count);
            selection.clear();
            for (int i = 0; i < count; i++) {
                selection.addIfItFits(backlog, (int) keys[i] & ((1 << INDEX_BITS) - 1), windowNs);
            }
        };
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
        return false;
    }
}
