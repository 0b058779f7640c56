package dev.cantus.protocol;

/**
 * The bands of the identifier's priority field. The lower number wins. From 8 up, only priorities that set bit 25 of the
 * identifier are used, which J1939 and NMEA 2000 leave clear, so their frames are never taken for Cantus's.
 */
public final class Priority {
    public static final int TRIGGER = 0;
    public static final int FRESH = 1;
    public static final int STALE = 2;
    public static final int MASTER = 3;
    public static final int REQUEST = 4;
    public static final int JOIN = 5;
    public static final int SUPPORT_FRESH = 6;
    public static final int SUPPORT_STALE = 7;
    public static final int FIRST_SPORADIC = 16;
    public static final int FIRST_SOFT = 48;
    public static final int FIRST_BULK = 251;
    public static final int LAST = 255;

    /** Priorities that set bit 25 come in runs of so many, with as many between them that do not. */
    private static final int RUN = 16;

    private static final int LINEAR_LEVELS = 48;
    private static final int LEVELS_PER_DOUBLING = 8;

    private Priority() {}

    public static boolean isPeriodic(int priority) {
        return priority == FRESH || priority == STALE || isSupport(priority);
    }

    public static boolean isSupport(int priority) {
        return priority == SUPPORT_FRESH || priority == SUPPORT_STALE;
    }

    public static boolean isControl(int priority) {
        return priority >= MASTER && priority <= JOIN;
    }

    public static boolean isSporadic(int priority) {
        return priority >= FIRST_SPORADIC && priority < FIRST_SPORADIC + RUN;
    }

    /** Returns whether Cantus ever uses this priority. */
    public static boolean isOurs(int priority) {
        return priority <= SUPPORT_STALE || (priority & RUN) != 0;
    }

    /** Returns whether a frame of this priority carries a stream's tag. */
    public static boolean isData(int priority) {
        return isOurs(priority) && priority != TRIGGER && !isControl(priority);
    }

    /**
     * Returns the priority of a sporadic stream: deadline monotonic, one level to each doubling from 1 ms. It depends on
     * no other stream, so an admission never moves one that is running.
     */
    public static int sporadic(long deadlineNs) {
        return FIRST_SPORADIC + Math.min(RUN - 1, log2(Math.max(1, deadlineNs / 1_000_000)));
    }

    /**
     * Returns the priority of a soft event, which rises as its deadline nears. Near deadlines are told apart to one
     * slot; far ones ever more coarsely, which stretches the horizon from 107 slots to about 7,700.
     */
    public static int soft(long untilDeadlineNs, long slotNs) {
        long slots = Math.max(0, untilDeadlineNs) / slotNs;
        int level = (int) Math.min(slots, LINEAR_LEVELS);
        if (slots >= LINEAR_LEVELS) {
            int doublings = log2(slots / LINEAR_LEVELS);
            level = LINEAR_LEVELS
                    + doublings * LEVELS_PER_DOUBLING
                    + (int) ((slots >>> doublings) - LINEAR_LEVELS) * LEVELS_PER_DOUBLING / LINEAR_LEVELS;
        }
        return Math.min(FIRST_BULK - 1, FIRST_SOFT + level / RUN * 2 * RUN + level % RUN);
    }

    private static int log2(long value) {
        return 63 - Long.numberOfLeadingZeros(value);
    }
}
