package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to lay out some wishes. It stands only if it refuses none.
 *
 * @param worstCasesNs for each wish
 */
record Layout(
        List<Slot> slots,
        List<Long> worstCasesNs,
        List<Opening> openings,
        long skewNs,
        @Nullable Chain chain,
        Map<Wish, String> refused) {
    private static final long SAMPLING_NS = 50_000;

    /** Those with a phase have no choice, and of the others the most frequent have the least. */
    static final Comparator<Wish> HARDEST_FIRST =
            Comparator.comparing((Wish wish) -> !wish.hasPhase()).thenComparingLong(Wish::intervalNs);

    static Layout refusing(Map<Wish, String> refused) {
        return new Layout(List.of(), List.of(), List.of(), 0, null, refused);
    }

    /** Returns how long before its slot a publisher is told to sample: time for a late bus thread and a late handler. */
    static long leadNs(BusParameters bus, long spareNs) {
        return Math.max(0, Math.min(2 * bus.hostLatencyNs() + SAMPLING_NS, spareNs));
    }

    /** Returns how many nodes may have a soft or bulk frame in their controller at once. One at a time downloads tables. */
    static int contenders(List<Wish> wishes) {
        Map<Boolean, Long> nodes = wishes.stream()
                .filter(wish -> !wish.isHard())
                .map(wish -> Map.entry(wish.asked().equals(Chain.DOWNLOAD), wish.node()))
                .distinct()
                .collect(Collectors.partitioningBy(Map.Entry::getKey, Collectors.counting()));
        long others = nodes.getOrDefault(false, 0L);
        return (int) (others + (nodes.getOrDefault(true, 0L) > others ? 1 : 0));
    }

    /** Refuses the soft and bulk wishes, if their frames cannot be aborted and no opening is left for them. */
    static void refuseIfShut(BusParameters bus, List<Opening> openings, List<Wish> wishes, Map<Wish, String> refused) {
        if (!bus.abortable() && openings.isEmpty() && refused.isEmpty()) {
            wishes.stream()
                    .filter(wish -> !wish.isHard())
                    .forEach(
                            wish -> refused.put(
                                    wish,
                                    "its frames cannot be aborted, and no gap between the hard frames is long enough for them to drain"));
        }
    }
}
