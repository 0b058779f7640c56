package dev.cantus.transport.socketcand;

/**
 * Maps a server's timestamps to this host's time. A stamp arrives after it was made, so each gives an upper bound on
 * the offset between the clocks, and the quickest gives the best. A result is thus never in the future, and is late by
 * the shortest delay on the way, however long this message took.
 *
 * <p>Clocks drift and are set, so only this window's stamps and the last one's count. A stall ends just one window, so
 * the late stamps that follow it are still measured by the good ones before.
 */
final class RemoteClock {
    private static final long WINDOW_NS = 1_000_000_000;

    /** After so long with no stamp, or a stamp that goes back by this much, nothing that was learnt holds. */
    private static final long SILENCE_NS = 5 * WINDOW_NS;

    private static final long SET_BACK_NS = 2_000_000;

    private long bestNs = Long.MAX_VALUE;
    private long bestBeforeNs = Long.MAX_VALUE;
    private long windowEndNs = Long.MIN_VALUE;
    private long lastRemoteNs;

    /** Learns from a stamp that has just arrived, and returns it in local time. */
    long toLocal(long remoteNs, long arrivalNs) {
        boolean forget = arrivalNs > windowEndNs + SILENCE_NS || remoteNs < lastRemoteNs - SET_BACK_NS;
        if (forget || arrivalNs >= windowEndNs) {
            bestBeforeNs = forget ? Long.MAX_VALUE : bestNs;
            bestNs = Long.MAX_VALUE;
            windowEndNs = arrivalNs + WINDOW_NS;
        }
        bestNs = Math.min(bestNs, arrivalNs - remoteNs);
        lastRemoteNs = remoteNs;
        return remoteNs + offsetNs();
    }

    long toRemote(long localNs) {
        return localNs - offsetNs();
    }

    private long offsetNs() {
        return Math.min(bestNs, bestBeforeNs);
    }
}
