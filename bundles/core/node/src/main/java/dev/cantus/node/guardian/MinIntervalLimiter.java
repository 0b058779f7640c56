package dev.cantus.node.guardian;

import java.util.function.LongSupplier;

/**
 * Holds a sporadic stream to its minimum interval. Events that were published an interval apart may queue up and be
 * offered back to back, so the gap between two offers proves nothing. What is judged is the earliest instant at which
 * each event could have been published. Time in which the node had nothing waiting earns no credit.
 */
final class MinIntervalLimiter {
    private long admittedNs = Long.MAX_VALUE;
    private long intervalNs = Long.MAX_VALUE;
    private long earliestNs;
    private long lastOfferNs;
    private boolean renewed;

    /** The stream may have been suspended with events in its queue, and those keep the interval that they came with. */
    void renew(long minIntervalNs) {
        admittedNs = minIntervalNs;
        intervalNs = Math.min(intervalNs, minIntervalNs);
        renewed = true;
    }

    /**
     * Returns the earliest instant at which the event that is now offered can have been published. It allows for one
     * event that was on its way from the publisher's thread while the node seemed idle.
     */
    private long earliestNs(Backlog backlog, long nowNs) {
        if (renewed) {
            renewed = false;
            earliestNs = nowNs - backlog.longestNs(nowNs) - intervalNs;
        } else if (backlog.idleNs() > lastOfferNs) {
            intervalNs = admittedNs;
            earliestNs = Math.max(earliestNs, backlog.idleNs() - intervalNs);
        }
        lastOfferNs = nowNs;
        return earliestNs;
    }

    /** A bus thread that stalls within a pass offers events that were published after that pass's time. */
    boolean isTooSoon(Backlog backlog, long nowNs, LongSupplier time) {
        long publishedNs = earliestNs(backlog, nowNs);
        return publishedNs > nowNs && publishedNs > time.getAsLong();
    }

    void charge() {
        earliestNs += intervalNs;
    }

    void refund() {
        earliestNs -= intervalNs;
    }

    /** For how long the node's sporadic events can have been piling up. */
    static final class Backlog {
        private long idleNs;
        private long longestNs;
        private boolean begun;

        /** The node could have offered a sporadic frame now, and has none. */
        void onIdle(long nowNs) {
            longestNs = longestNs(nowNs);
            idleNs = nowNs;
            begun = true;
        }

        long idleNs() {
            return begun ? idleNs : Long.MIN_VALUE;
        }

        long longestNs(long nowNs) {
            return begun ? Math.max(longestNs, nowNs - idleNs) : 0;
        }
    }
}
