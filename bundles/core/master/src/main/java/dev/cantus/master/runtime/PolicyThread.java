package dev.cantus.master.runtime;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Runs policies on a thread of their own, so that the planner can walk away from one that hangs. Such a thread is
 * interrupted and, since Java cannot end it, abandoned if it ignores that.
 */
public final class PolicyThread implements PolicyRunner, AutoCloseable {
    private static final int MAX_ABANDONED = 8;

    /** One call that lasts through so many looks hangs. Counting looks, not time, forgives a pause of the whole JVM. */
    private static final int HANG_LOOKS = 10;

    private static final long LOOK_MS = 100;

    private final String name;
    private final List<ExecutorService> abandoned = new ArrayList<>();
    private WorkerPool policyThread;

    public PolicyThread(String name) {
        this.name = name;
        this.policyThread = new WorkerPool(name);
    }

    /** Returns a policy whose calls this can time. It keeps its first name, so that asking for that is safe anywhere. */
    SchedulingPolicy watched(SchedulingPolicy policy, String policyName) {
        return new SchedulingPolicy() {
            @Override
            public String name() {
                return policyName;
            }

            @Override
            public int compare(Instance a, Instance b) {
                return Thread.currentThread() instanceof Worker worker
                        ? worker.compare(policy, a, b)
                        : policy.compare(a, b);
            }
        };
    }

    public SchedulingPolicy watched(SchedulingPolicy policy) {
        return watched(policy, "unnamed");
    }

    @Override
    public <T> T run(Supplier<T> work, Duration limit) throws Failure {
        Future<T> result = policyThread.executor.submit(() -> describingFailure(work));
        long lastCalls = 0;
        int looksInOneCall = 0;
        for (long looks = 0; looks * LOOK_MS < limit.toMillis(); looks++) {
            try {
                return result.get(LOOK_MS, TimeUnit.MILLISECONDS);
            } catch (ExecutionException e) {
                Throwable thrown = requireNonNull(e.getCause());
                throw thrown instanceof Failure failure
                        ? failure
                        : new Failure("it threw " + thrown.getClass().getName());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new CancellationException("the master is stopping");
            } catch (TimeoutException stillRunning) {
                long calls = policyThread.calls.get();
                looksInOneCall = calls == lastCalls && calls % 2 == 1 ? looksInOneCall + 1 : 0;
                lastCalls = calls;
                if (looksInOneCall == HANG_LOOKS) {
                    throw abandon("it hung");
                }
            }
        }
        throw abandon("it took over " + Units.time(limit.toNanos()));
    }

    /** Returns whether so many threads are stuck for good that no more policies should be tried. */
    boolean isExhausted() {
        abandoned.removeIf(ExecutorService::isTerminated);
        return abandoned.size() >= MAX_ABANDONED;
    }

    @Override
    public void close() {
        policyThread.dismiss();
    }

    /** What a policy throws is its own code too, so even the message is asked for on the policy's thread. */
    private static <T> T describingFailure(Supplier<T> work) throws Failure {
        try {
            return work.get();
        } catch (Throwable thrown) {
            throw new Failure(thrown);
        }
    }

    private Failure abandon(String why) {
        policyThread.dismiss();
        abandoned.add(policyThread.executor);
        policyThread = new WorkerPool(name);
        return new Failure(why);
    }

    private static final class WorkerPool {
        /** Goes up as a call of a policy begins and as it ends, so it is odd during one. */
        final AtomicLong calls = new AtomicLong();

        final ExecutorService executor;
        volatile boolean dismissed;

        WorkerPool(String name) {
            executor = Executors.newSingleThreadExecutor(work -> new Worker(this, work, name));
        }

        void dismiss() {
            dismissed = true;
            executor.shutdownNow();
        }
    }

    private static final class Worker extends Thread {
        private final WorkerPool policyThread;

        Worker(WorkerPool policyThread, Runnable work, String name) {
            super(work, name);
            this.policyThread = policyThread;
            setDaemon(true);
        }

        int compare(SchedulingPolicy policy, Instance a, Instance b) {
            if (policyThread.dismissed) {
                throw new CancellationException("nobody waits for this work any more");
            }
            policyThread.calls.lazySet(policyThread.calls.get() + 1);
            try {
                return policy.compare(a, b);
            } finally {
                policyThread.calls.lazySet(policyThread.calls.get() + 1);
            }
        }
    }
}
