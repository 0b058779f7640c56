package dev.cantus.node.guardian;

import org.jspecify.annotations.Nullable;

/** Decides when a node has offended too often, and when it has been quiet for long enough to be let back. */
final class Isolation {
    private static final int STRIKES = 5;
    private static final long STRIKES_WITHIN_NS = 1_000_000_000L;
    private static final long QUIET_NS = 5_000_000_000L;

    private final long[] strikesNs = new long[STRIKES];
    private long strikes;
    private long lastStrikeNs;
    private @Nullable Violation cause;

    /** Returns the violation that brought the isolation about, or null if the node is not isolated. */
    @Nullable
    Violation cause() {
        return cause;
    }

    void strike(Violation violation, long nowNs) {
        lastStrikeNs = nowNs;
        strikesNs[(int) (strikes++ % STRIKES)] = nowNs;
        long oldestNs = strikesNs[(int) (strikes % STRIKES)];
        if (cause == null && strikes >= STRIKES && nowNs - oldestNs <= STRIKES_WITHIN_NS) {
            cause = violation;
        }
    }

    void endIfQuiet(long nowNs) {
        if (cause != null && nowNs - lastStrikeNs >= QUIET_NS) {
            end();
        }
    }

    void end() {
        cause = null;
        strikes = 0;
    }
}
