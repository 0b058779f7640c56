package dev.cantus.support.metrics;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Counts times in fixed buckets. Any thread may record, without allocating, and any may read. */
public final class Histogram {
    /** The upper ends of the buckets: 1, 2.5 and 5 of each power of ten from 10 us, up to 5 s. One more takes the rest. */
    public static final List<Long> BOUNDS_NS = LongStream.iterate(10_000, ns -> ns <= 1_000_000_000, ns -> ns * 10)
            .flatMap(ns -> LongStream.of(ns, ns * 5 / 2, ns * 5))
            .boxed()
            .toList();

    private static final long[] BOUNDS =
            BOUNDS_NS.stream().mapToLong(Long::longValue).toArray();

    private final AtomicLongArray counts = new AtomicLongArray(BOUNDS.length + 1);
    private final AtomicLong sumNs = new AtomicLong();

    public void record(long ns) {
        int found = Arrays.binarySearch(BOUNDS, ns);
        int bucket = found >= 0 ? found : -found - 1;
        counts.incrementAndGet(bucket);
        sumNs.addAndGet(ns);
    }

    /** Returns how many times each bucket has, apart from those of the buckets before it. */
    public long[] counts() {
        return IntStream.range(0, counts.length()).mapToLong(counts::get).toArray();
    }

    public long sumNs() {
        return sumNs.get();
    }
}
