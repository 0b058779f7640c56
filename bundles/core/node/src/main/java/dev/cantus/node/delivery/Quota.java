package dev.cantus.node.delivery;

import java.util.concurrent.atomic.AtomicInteger;

/** A limit on how many of something are in use, for any thread. */
public final class Quota {
    private final AtomicInteger left;

    public Quota(int limit) {
        left = new AtomicInteger(limit);
    }

    public boolean take() {
        return left.getAndUpdate(count -> Math.max(0, count - 1)) > 0;
    }

    public void giveBack() {
        left.incrementAndGet();
    }
}
