package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to lay out some demands. It stands only if it refuses none.
 *
 * @param worstCasesNs for each demand
 */
record Layout(
        List<TimeSlot> timeSlots,
        List<Long> worstCasesNs,
        List<SoftTrafficWindow> softWindows,
        long skewNs,
        @Nullable ChainTables chain,
        Map<StreamDemand, String> refused) {
    private static final long SAMPLING_NS = 50_000;

    /** Those with a phase have no choice, and of the others the most frequent have the least. */
    static final Comparator<StreamDemand> HARDEST_FIRST = Comparator.comparing(
                    (StreamDemand demand) -> !demand.hasPhase())
            .thenComparingLong(StreamDemand::intervalNs);

    static Layout refusing(Map<StreamDemand, String> refused) {
        return new Layout(List.of(), List.of(), List.of(), 0, null, refused);
    }

    /**
     * Returns how long before its time slot a publisher is told to sample: time for a late bus thread and a late
     * handler.
     */
    static long leadNs(BusParameters bus, long spareNs) {
        return Math.max(0, Math.min(2 * bus.hostLatencyNs() + SAMPLING_NS, spareNs));
    }

    /**
     * Returns how many nodes may have a soft or bulk frame in their controller at once. One at a time downloads tables.
     */
    static int contenders(List<StreamDemand> demands) {
        Map<Boolean, Long> nodes = demands.stream()
                .filter(demand -> !demand.isHard())
                .map(demand -> Map.entry(demand.asked().equals(ChainTables.DOWNLOAD), demand.node()))
                .distinct()
                .collect(Collectors.partitioningBy(Map.Entry::getKey, Collectors.counting()));
        long others = nodes.getOrDefault(false, 0L);
        return (int) (others + (nodes.getOrDefault(true, 0L) > others ? 1 : 0));
    }

    /**
     * Refuses the soft and bulk demands, if their frames cannot be aborted and no soft traffic window is left for them.
     */
    static void refuseIfNoWindow(
            BusParameters bus,
            List<SoftTrafficWindow> softWindows,
            List<StreamDemand> demands,
            Map<StreamDemand, String> refused) {
        if (!bus.abortable() && softWindows.isEmpty() && refused.isEmpty()) {
            demands.stream()
                    .filter(demand -> !demand.isHard())
                    .forEach(
                            demand -> refused.put(
                                    demand,
                                    "its frames cannot be aborted, and no gap between the hard frames is long enough for them to drain"));
        }
    }
}
