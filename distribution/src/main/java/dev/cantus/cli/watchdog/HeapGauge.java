package dev.cantus.cli.watchdog;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;

/**
 * Measures how much of the heap is in use and cannot be freed. That is known only after a collection, and a gateway that
 * allocates little may not have one for hours. So it asks for one, but only when one is about to come anyway.
 */
final class HeapGauge {
    static final double FILLING = 0.6;
    static final double FULL = 0.9;

    static final double HALF = 0.5;

    private static final long WINDOW_NS = 2_000_000_000L;
    private static final double STEP = 0.05;
    private static final long PAUSE_NS = 1_000_000_000L;

    /** The pool for what lives long. Those for young objects have no threshold. */
    private final MemoryPoolMXBean pool = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(one -> one.getType() == MemoryType.HEAP && one.isUsageThresholdSupported())
            .findFirst()
            .orElseThrow();

    private long collectedNs = System.nanoTime() - PAUSE_NS;
    private double nextCollection = FILLING + STEP;
    private double live;
    private long windowStartNs = System.nanoTime();
    private long pausedBeforeMs = pausedMs();

    /**
     * Returns whether collections have stopped the JVM for much of the last seconds, to little effect. Large arrays leave
     * gaps, so a heap can have no room left long before it looks full.
     */
    boolean isThrashing(long nowNs) {
        if (nowNs - windowStartNs < WINDOW_NS) {
            return false;
        }
        long pausedMs = pausedMs();
        boolean thrashing = (pausedMs - pausedBeforeMs) * 1_000_000 > (nowNs - windowStartNs) / 3 && live >= HALF;
        windowStartNs = nowNs;
        pausedBeforeMs = pausedMs;
        return thrashing;
    }

    /** Returns the share that is live. It throws OutOfMemoryError if the heap is too full even for that. */
    double measure(long nowNs) {
        double used = share(pool.getUsage());
        if (used < FILLING) {
            live = used;
            nextCollection = FILLING + STEP;
        } else if (used >= nextCollection && nowNs - collectedNs >= PAUSE_NS) {
            System.gc();
            collectedNs = System.nanoTime();
            live = share(pool.getUsage());
            nextCollection = Math.min(FULL, Math.max(FILLING, live) + STEP);
        }
        return live;
    }

    /** Those that count concurrent work are left out. */
    private static long pausedMs() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .filter(collector -> !collector.getName().endsWith("Cycles"))
                .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                .sum();
    }

    private static double share(MemoryUsage usage) {
        return (double) usage.getUsed()
                / (double)
                        (usage.getMax() > 0
                                ? usage.getMax()
                                : Runtime.getRuntime().maxMemory());
    }
}
