package dev.cantus.transport.socketcan;

/** Maps the kernel's timestamps, which are of the wall clock, to {@link System#nanoTime()}. */
final class ReceiveClock {
    private long floorNs;

    ReceiveClock(long openedNs) {
        floorNs = openedNs;
    }

    /** Whatever is done to the wall clock, the result is not after now, nor before the last one. */
    long toNanoTime(long stampNs, long wallNs, long nowNs) {
        long ageNs = stampNs == 0 ? 0 : Math.max(0, wallNs - stampNs);
        floorNs = Math.max(floorNs, nowNs - ageNs);
        return floorNs;
    }

    /** The socket was empty then, so all that comes is later. */
    void emptyAt(long timeNs) {
        floorNs = Math.max(floorNs, timeNs);
    }
}
