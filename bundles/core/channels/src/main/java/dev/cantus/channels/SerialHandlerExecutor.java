package dev.cantus.channels;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the handlers of one handle, one at a time, on a thread that serves no other while it does. The thread is borrowed
 * only while there is work, so a handler that blocks holds up nothing but its own executor.
 */
final class SerialHandlerExecutor {
    private static final Logger LOG = LoggerFactory.getLogger(SerialHandlerExecutor.class);
    private static final int MAX_FAULTS = 256;

    /** The application's code. */
    @FunctionalInterface
    interface Task {
        void run() throws Exception;
    }

    /** Gives an executor its work besides faults. It is asked under the executor's lock. */
    @FunctionalInterface
    interface TaskSource {
        @Nullable
        Task next();
    }

    private final String subject;
    private final Executor executor;
    private final FaultHandler faultHandler;
    private final TaskSource source;
    private final Runnable drain = this::drain;
    private final Deque<Fault> faults = new ArrayDeque<>();
    private long faultsDropped;
    private long failures;
    private long failedStarts;
    private volatile boolean scheduled;
    private boolean closed;
    private @Nullable Thread runner;

    SerialHandlerExecutor(String subject, Executor executor, FaultHandler faultHandler, TaskSource source) {
        this.subject = subject;
        this.executor = executor;
        this.faultHandler = requireNonNull(faultHandler);
        this.source = source;
    }

    void report(Fault fault) {
        synchronized (this) {
            if (fault instanceof Fault.Lost lost
                    && faults.peekLast() instanceof Fault.Lost last
                    && last.cause() == lost.cause()
                    && last.subject().equals(lost.subject())) {
                faults.removeLast();
                faults.add(new Fault.Lost(lost.subject(), lost.cause(), last.count() + lost.count()));
            } else if (faults.size() < MAX_FAULTS || fault instanceof Fault.Refused) {
                faults.add(fault);
            } else {
                faultsDropped++;
            }
        }
        wake();
    }

    /** Has the executor look at its source. */
    void wake() {
        if (scheduled) {
            return;
        }
        synchronized (this) {
            if (scheduled || closed) {
                return;
            }
            scheduled = true;
        }
        try {
            executor.execute(drain);
        } catch (OutOfMemoryError noThread) {
            onNoThread(noThread);
        }
    }

    synchronized void close(boolean interrupt) {
        closed = true;
        faults.clear();
        if (interrupt && runner != null && runner != Thread.currentThread()) {
            runner.interrupt();
        }
    }

    /** The work stays where it is, and the next event or fault asks for a thread again. */
    private synchronized void onNoThread(OutOfMemoryError cause) {
        scheduled = false;
        if (Long.bitCount(++failedStarts) == 1) {
            LOG.error("No thread could be started for the handlers of {} (failure {})", subject, failedStarts, cause);
        }
    }

    private void drain() {
        for (Task task = next(); task != null; task = next()) {
            try {
                task.run();
            } catch (Throwable thrown) {
                failed(task, thrown);
            }
        }
    }

    private synchronized @Nullable Task next() {
        Task task = closed ? null : nextFault();
        task = task != null || closed ? task : source.next();
        if (task == null && !closed) {
            // Work that came just now may have found the executor still scheduled, and left it to this thread.
            scheduled = false;
            task = source.next();
            scheduled = task != null;
        }
        runner = task != null ? Thread.currentThread() : null;
        return task;
    }

    private @Nullable Task nextFault() {
        Fault fault = faults.poll();
        if (fault == null && faultsDropped > 0) {
            fault = new Fault.Lost(subject, Fault.Cause.TOO_MANY_FAULTS, faultsDropped);
            faultsDropped = 0;
        }
        return fault == null ? null : new Reporting(faultHandler, fault);
    }

    private void failed(Task task, Throwable thrown) {
        if (Long.bitCount(++failures) == 1
                && !isClosed()) { // The 1st, 2nd, 4th, 8th...: a broken handler cannot flood the log.
            LOG.warn("A handler of {} threw (failure {})", subject, failures, thrown);
        }
        if (!(task instanceof Reporting)) {
            report(new Fault.HandlerFailed(subject, thrown));
        }
    }

    private synchronized boolean isClosed() {
        return closed;
    }

    private record Reporting(FaultHandler handler, Fault fault) implements Task {
        @Override
        public void run() {
            handler.onFault(fault);
        }
    }
}
