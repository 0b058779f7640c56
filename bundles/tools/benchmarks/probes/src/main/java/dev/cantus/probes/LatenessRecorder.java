package dev.cantus.probes;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.HdrHistogram.Histogram;

/** The lateness of a tick that is meant to come once a period. One thread records it, without allocating. */
final class LatenessRecorder {
    private static final int DRIFT_PARTS = 5;

    private final long[] latenessNs;
    private final AtomicInteger count = new AtomicInteger();

    LatenessRecorder(int ticks) {
        this.latenessNs = new long[ticks];
    }

    void record(long ns) {
        int next = count.get();
        if (next < latenessNs.length) {
            latenessNs[next] = ns;
            count.lazySet(next + 1);
        }
    }

    /** Waits until it is full, and returns its figures. */
    Map<String, Double> await() throws InterruptedException {
        while (count.get() < latenessNs.length) {
            Thread.sleep(500);
        }
        return figures();
    }

    /** Returns its figures so far, in microseconds. Drift is from the first fifth's median to the last's. */
    Map<String, Double> figures() {
        int ticks = count.get();
        Histogram all = new Histogram(3);
        // A tick that is early is as wrong as one that is late.
        Arrays.stream(latenessNs, 0, ticks).map(Math::abs).forEach(all::recordValue);
        int part = ticks / DRIFT_PARTS;
        long driftNs = median(ticks - part, ticks) - median(0, part);
        return new HashMap<>(Map.of(
                "median", all.getValueAtPercentile(50) / 1e3,
                "p99", all.getValueAtPercentile(99) / 1e3,
                "p99.9", all.getValueAtPercentile(99.9) / 1e3,
                "max", all.getMaxValue() / 1e3,
                "drift", Math.abs(driftNs) / 1e3));
    }

    private long median(int from, int to) {
        return Arrays.stream(latenessNs, from, to).sorted().toArray()[(to - from) / 2];
    }
}
