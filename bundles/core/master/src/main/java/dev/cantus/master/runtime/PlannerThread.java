package dev.cantus.master.runtime;

import dev.cantus.supervision.Problem;
import dev.cantus.support.thread.Threads;
import dev.cantus.support.thread.UnexpectedFailures;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The planner's thread: does the master's own work whenever it is woken, and between that the jobs of other threads. */
final class PlannerThread implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PlannerThread.class);
    private static final int MAX_JOBS = 4096;
    private static final long LONGEST_SLEEP_NS = 500_000_000;

    private final Runnable ownWork;
    private final BlockingQueue<FutureTask<?>> jobs = new ArrayBlockingQueue<>(MAX_JOBS);
    private final Thread thread;
    private final AtomicBoolean woken = new AtomicBoolean();
    private final UnexpectedFailures failures = new UnexpectedFailures("the planner", LOG::error);
    private volatile boolean running = true;

    PlannerThread(String name, Runnable ownWork) {
        this.ownWork = ownWork;
        this.thread = new Thread(this::run, name);
    }

    List<Problem> problems() {
        return failures.problems();
    }

    void start() {
        thread.start();
    }

    /** The permit alone would not do, since a wait for a policy may use it up. */
    void wake() {
        woken.set(true);
        LockSupport.unpark(thread);
    }

    void submit(Runnable job) {
        enqueue(new FutureTask<>(() -> logFailure(job), true));
    }

    /** Runs a job and waits for its result. */
    <T> T call(Callable<T> work) {
        FutureTask<T> job = new FutureTask<>(work);
        enqueue(job);
        try {
            return job.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e);
        } catch (CancellationException e) {
            throw new IllegalStateException("the master has stopped", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the master", e);
        }
    }

    /** Lets the step in progress finish, since it may be writing the store, and interrupts it only if it is slow. */
    @Override
    public void close() {
        running = false;
        Threads.stop(thread);
        thread.interrupt();
        jobs.forEach(job -> job.cancel(false));
    }

    private void run() {
        while (running) {
            logFailure(ownWork);
            if (!runJob() && running && !woken.getAndSet(false)) {
                LockSupport.parkNanos(LONGEST_SLEEP_NS);
            }
        }
    }

    private boolean runJob() {
        FutureTask<?> job = jobs.poll();
        if (job != null) {
            job.run();
        }
        return job != null;
    }

    private void logFailure(Runnable work) {
        try {
            work.run();
        } catch (Throwable e) {
            if (running) {
                failures.note(e);
            }
        }
        failures.log(System.nanoTime());
    }

    private void enqueue(FutureTask<?> job) {
        if (!jobs.offer(job)) {
            throw new IllegalStateException("the master is too busy");
        }
        if (!running) {
            job.cancel(false);
        }
        wake();
    }
}
