package dev.cantus.support.thread;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waiting on a monitor, with a timeout. */
public final class TimedWait {
    private TimedWait() {}

    /** Waits on a monitor that the caller holds until a condition is true, and returns whether that came in time. */
    public static boolean await(Object monitor, BooleanSupplier condition, Duration timeout)
            throws InterruptedException {
        long startNs = System.nanoTime();
        while (!condition.getAsBoolean()) {
            long leftNs = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - startNs);
            if (leftNs <= 0) {
                return false;
            }
            TimeUnit.NANOSECONDS.timedWait(monitor, leftNs);
        }
        return true;
    }
}
