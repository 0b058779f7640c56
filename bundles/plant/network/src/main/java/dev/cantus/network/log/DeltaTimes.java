package dev.cantus.network.log;

/**
 * Tells whether a log's times are each the gap since the frame before, as {@code candump -td} writes them. Such a log starts at 0, as one of
 * {@code -tz} does. But its times fall again and again, or are all the same.
 */
public final class DeltaTimes {
    private static final int ONE_FALL_IN = 8;

    private long count;
    private long falls;
    private boolean startsAtZero;
    private boolean steady = true;
    private long lastNs;

    public void add(long timeNs) {
        startsAtZero = count == 0 ? timeNs == 0 : startsAtZero;
        steady &= count < 2 || timeNs == lastNs;
        // Where two logs were joined, the second starts at 0 too.
        falls += timeNs < lastNs && timeNs > 0 ? 1 : 0;
        lastNs = timeNs;
        count++;
    }

    public boolean areLikely() {
        return startsAtZero && count > 2 && (steady || falls * ONE_FALL_IN >= count);
    }
}
