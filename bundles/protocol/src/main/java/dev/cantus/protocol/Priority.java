package dev.cantus.protocol;

/** The bands of the identifier's priority field. The lower number wins. */
public final class Priority {
    public static final int TRIGGER = 0;
    public static final int FRESH = 1;
    public static final int STALE = 2;
    public static final int MASTER = 3;
    public static final int REQUEST = 4;
    public static final int JOIN = 5;
    public static final int SUPPORT_FRESH = 6;
    public static final int SUPPORT_STALE = 7;
    public static final int FIRST_SPORADIC = 8;
    public static final int FIRST_SOFT = 40;
    public static final int FIRST_BULK = 251;
    public static final int LAST = 255;

    private static final int LINEAR_LEVELS = 96;
    private static final int LEVELS_PER_DOUBLING = 16;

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
        return priority >= FIRST_SPORADIC && priority < FIRST_SOFT;
    }

    /**
     * Returns the priority of a sporadic stream: deadline monotonic, two levels to each doubling from 1 ms. It depends
     * on no other stream, so an admission never moves one that is running.
     */
    public static int sporadic(long deadlineNs) {
        long halfMillis = Math.max(2, deadlineNs / 500_000);
        int doublings = 62 - Long.numberOfLeadingZeros(halfMillis);
        return Math.min(FIRST_SOFT - 1, FIRST_SPORADIC + 2 * doublings + (int) (halfMillis >>> doublings & 1));
    }

    /**
     * Returns the priority of a soft event, which rises as its deadline nears. Near deadlines are told apart to one
     * slot; far ones ever more coarsely, which stretches the horizon from 211 slots to about 14,000.
     */
    public static int soft(long untilDeadlineNs, long slotNs) {
        long slots = Math.max(0, untilDeadlineNs) / slotNs;
        if (slots < LINEAR_LEVELS) {
            return FIRST_SOFT + (int) slots;
        }
        int doublings = 63 - Long.numberOfLeadingZeros(slots / LINEAR_LEVELS);
        int step = (int) ((slots >>> doublings) - LINEAR_LEVELS) * LEVELS_PER_DOUBLING / LINEAR_LEVELS;
        return Math.min(FIRST_BULK - 1, FIRST_SOFT + LINEAR_LEVELS + doublings * LEVELS_PER_DOUBLING + step);
    }
}
