package dev.cantus.mqtt;

/** Lets through so many events a second, and as many at once after a second's rest. */
final class RateLimit {
    private static final long SECOND_NS = 1_000_000_000;

    private final long gapNs;
    private long nextNs;

    RateLimit(int perSecond, long nowNs) {
        this.gapNs = SECOND_NS / perSecond;
        this.nextNs = nowNs - SECOND_NS;
    }

    boolean allows(long nowNs) {
        long dueNs = Math.max(nextNs, nowNs - SECOND_NS) + gapNs;
        nextNs = dueNs <= nowNs ? dueNs : nextNs;
        return dueNs <= nowNs;
    }
}
