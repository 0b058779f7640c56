package dev.cantus.master.runtime;

import dev.cantus.master.Commission;
import dev.cantus.master.Master;
import dev.cantus.master.Overview;
import dev.cantus.node.runtime.BusNode;
import dev.cantus.node.runtime.Threads;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A master with its planner's thread. Other threads hand their work to that one. */
final class RunningMaster implements MasterService, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunningMaster.class);
    private static final int MAX_JOBS = 1024;

    private final Master master;
    private final GuestThread guest;
    private final PolicyChoice policies;
    private final BlockingQueue<FutureTask<?>> jobs = new ArrayBlockingQueue<>(MAX_JOBS);
    private final Thread thread;
    private volatile boolean running = true;

    RunningMaster(BusNode node, Commission commission, MasterSettings settings) {
        this.guest = new GuestThread("cantus-policy-" + node.bus());
        this.master =
                new Master(node.station(), commission, settings.planCycles(), guest, new LoggingObserver(node.bus()));
        this.policies = new PolicyChoice(master, guest, settings.policy());
        this.thread = new Thread(this::run, "cantus-planner-" + node.bus());
    }

    void start() {
        master.start(() -> LockSupport.unpark(thread));
        thread.start();
    }

    void add(SchedulingPolicy policy) {
        submit(() -> policies.add(policy));
    }

    void remove(SchedulingPolicy policy) {
        submit(() -> policies.remove(policy));
    }

    @Override
    public Overview overview() {
        return call(master::overview);
    }

    @Override
    public long cycles() {
        return master.cycles();
    }

    @Override
    public long lostCycles() {
        return master.lostCycles();
    }

    @Override
    public void close() {
        master.stop();
        running = false;
        thread.interrupt();
        Threads.stop(thread);
        guest.close();
        jobs.forEach(job -> job.cancel(false));
    }

    private void run() {
        while (running) {
            try {
                master.work();
            } catch (RuntimeException e) {
                if (running) {
                    LOG.error("Unexpected failure in the planner; the bus goes on", e);
                }
            }
            FutureTask<?> job = jobs.poll();
            if (job != null) {
                job.run();
            } else {
                LockSupport.park();
            }
        }
    }

    private void submit(Runnable work) {
        enqueue(new FutureTask<>(
                () -> {
                    try {
                        work.run();
                    } catch (RuntimeException e) {
                        if (running) {
                            LOG.error("Unexpected failure in the planner; the bus goes on", e);
                        }
                    }
                },
                true));
    }

    private <T> T call(Callable<T> work) {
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

    private void enqueue(FutureTask<?> job) {
        if (!jobs.offer(job)) {
            throw new IllegalStateException("the master is too busy");
        }
        if (!running) {
            job.cancel(false);
        }
        LockSupport.unpark(thread);
    }
}
