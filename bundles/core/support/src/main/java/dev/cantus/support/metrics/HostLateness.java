package dev.cantus.support.metrics;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongBinaryOperator;

/** How late the host wakes a thread, beside the budget that the analysis counts on. */
public final class HostLateness {
    private static final LongBinaryOperator LONGER = Math::max;

    private final AtomicLong wakeUps = new AtomicLong();
    private final AtomicLong overBudget = new AtomicLong();
    private final AtomicLong worstNs = new AtomicLong();
    private final Histogram histogram = new Histogram();

    /** For any thread. It takes no lock. */
    public void record(long latenessNs, long budgetNs) {
        wakeUps.incrementAndGet();
        histogram.record(latenessNs);
        if (latenessNs > budgetNs) {
            overBudget.incrementAndGet();
        }
        if (latenessNs > worstNs.get()) {
            worstNs.accumulateAndGet(latenessNs, LONGER);
        }
    }

    public long wakeUps() {
        return wakeUps.get();
    }

    public long overBudget() {
        return overBudget.get();
    }

    public long worstNs() {
        return worstNs.get();
    }

    public Histogram histogram() {
        return histogram;
    }
}
