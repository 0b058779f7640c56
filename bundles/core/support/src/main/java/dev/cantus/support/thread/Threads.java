package dev.cantus.support.thread;

import java.util.concurrent.locks.LockSupport;

/** How Cantus ends a thread of its own. */
public final class Threads {
    private static final long PATIENCE_MS = 5_000;

    private Threads() {}

    /** Wakes a parked thread that has been told to end, and waits for that. */
    public static void stop(Thread thread) {
        LockSupport.unpark(thread);
        boolean interrupted = Thread.interrupted();
        try {
            thread.join(PATIENCE_MS);
        } catch (InterruptedException e) {
            interrupted = true;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
