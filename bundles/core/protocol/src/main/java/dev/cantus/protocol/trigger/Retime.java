package dev.cantus.protocol.trigger;

/**
 * The page of a trigger that gives a periodic stream new times from that very cycle on. It is the start-of-support
 * message of the planning scheduler, carried in the trigger so that no node can hear the one without the other.
 *
 * <pre>
 * slot:11  support cycles:9  delay:14  period:15  deadline:15
 * </pre>
 *
 * <p>All count cycles. The first new release comes after the delay, and releases within the support cycles go in the
 * asynchronous window. A time too long for its field is sent as the longest, and the stream's description, which follows
 * long before that matters, has the true one.
 */
public final class Retime {
    /** No word is 0, since a period is at least 1. */
    public static final long NONE = 0;

    public static final int MAX_SUPPORT_CYCLES = 511;

    private static final int MAX_DELAY = (1 << 14) - 1;
    private static final int MAX_TIME = (1 << 15) - 1;

    private Retime() {}

    public static long of(int slot, long supportCycles, long delay, long period, long deadline) {
        return (long) slot << 53
                | supportCycles << 44
                | Math.min(delay, MAX_DELAY) << 30
                | Math.min(period, MAX_TIME) << 15
                | Math.min(deadline, MAX_TIME);
    }

    public static int slot(long word) {
        return (int) (word >>> 53);
    }

    public static int supportCycles(long word) {
        return (int) (word >>> 44) & MAX_SUPPORT_CYCLES;
    }

    public static int delay(long word) {
        return (int) (word >>> 30) & MAX_DELAY;
    }

    public static int period(long word) {
        return Math.max(1, (int) (word >>> 15) & MAX_TIME);
    }

    public static int deadline(long word) {
        return Math.max(1, Math.min(period(word), (int) word & MAX_TIME));
    }
}
