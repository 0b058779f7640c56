package dev.cantus.transport.socketcan;

/**
 * Decides when to try a full queue again. Each refusal costs an exception, so that is once a frame has been read,
 * which may have made room, or after a pause that grows while the queue stays full.
 */
final class BackPressure {
    private static final long SHORTEST_PAUSE_NS = 1_000_000;
    private static final long LONGEST_PAUSE_NS = 64_000_000;

    private volatile boolean moved;
    private long pauseNs;
    private long retryNs;

    /** For the reading thread. */
    void onFrameRead() {
        moved = true;
    }

    boolean mayTry(long nowNs) {
        if (pauseNs > 0 && !moved && nowNs < retryNs) {
            return false;
        }
        moved = false;
        return true;
    }

    void onTaken() {
        pauseNs = 0;
    }

    void onRefused(long nowNs) {
        pauseNs = Math.min(Math.max(SHORTEST_PAUSE_NS, 2 * pauseNs), LONGEST_PAUSE_NS);
        retryNs = nowNs + pauseNs;
    }
}
