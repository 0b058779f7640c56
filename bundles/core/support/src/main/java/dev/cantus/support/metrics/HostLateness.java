package dev.cantus.support.metrics;

import java.util.concurrent.atomic.AtomicLong;

/** How late the host wakes the bus thread, beside the budget that the analysis counts on. */
public final class HostLateness {
    private final AtomicLong wakeUps = new AtomicLong();
    private final AtomicLong overBudget = new AtomicLong();
    private final AtomicLong worstNs = new AtomicLong();
    private final Histogram histogram = new Histogram();

    /** For the bus thread. */
    public void record(long latenessNs, long budgetNs) {
        wakeUps.lazySet(wakeUps.get() + 1);
        histogram.record(latenessNs);
        if (latenessNs > budgetNs) {
            overBudget.lazySet(overBudget.get() + 1);
        }
        if (latenessNs > worstNs.get()) {
            worstNs.lazySet(latenessNs);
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
