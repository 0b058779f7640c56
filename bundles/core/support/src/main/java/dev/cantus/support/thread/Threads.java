package dev.cantus.support.thread;

import java.util.concurrent.locks.LockSupport;

/** How the threads of Cantus end. */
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

    /** Runs a task of a timer, which would keep what the task throws to itself and never run it again. */
    public static Runnable reportingFailure(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (Throwable failure) {
                Thread thread = Thread.currentThread();
                thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
            }
        };
    }
}
