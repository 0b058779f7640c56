package dev.cantus.support.thread;

import dev.cantus.can.CanPort;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Waits for an absolute time, so that nothing drifts.
 *
 * @param throttled whether the kernel stops the thread if it hardly ever sleeps, so that it spins for half a wait at most
 */
public record Waiter(WaitStrategy waiting, boolean throttled) {
    /**
     * A spinning bus thread makes a pass so long before each timer. The pass that counts then finds its code and data in
     * the processor's caches, and takes a fifth of the time.
     */
    public static final long REHEARSAL_NS = 50_000;

    private static final long LONGEST_SLEEP_NS = 500_000_000;
    private static final long NOT_WORTH_A_SLEEP_NS = 2 * REHEARSAL_NS;

    /**
     * Waits until a time, or until it is woken. When it spins, it returns once just before a timer, for a rehearsal.
     *
     * @param timerNs the next time that is worth spinning for, which is no earlier than the first
     */
    public void await(long wakeNs, long timerNs, BooleanSupplier woken) {
        long nowNs = System.nanoTime();
        long spinNs = throttled && timerNs != CanPort.NEVER
                ? Math.min(waiting.spinNs, Math.max(NOT_WORTH_A_SLEEP_NS, (timerNs - nowNs) / 2))
                : waiting.spinNs;
        boolean rehearses = spinNs > REHEARSAL_NS && timerNs != CanPort.NEVER && timerNs - nowNs > NOT_WORTH_A_SLEEP_NS;
        long untilNs = rehearses ? Math.min(wakeNs, timerNs - REHEARSAL_NS) : wakeNs;
        for (; nowNs < untilNs && !woken.getAsBoolean(); nowNs = System.nanoTime()) {
            long horizonNs = nowNs + LONGEST_SLEEP_NS;
            long sleepNs =
                    Math.min(Math.min(untilNs, horizonNs) - nowNs, Math.min(timerNs, horizonNs) - nowNs - spinNs);
            if (sleepNs > 0) {
                LockSupport.parkNanos(sleepNs);
            } else {
                Thread.onSpinWait();
            }
        }
    }
}
