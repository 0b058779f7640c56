package dev.cantus.cli.deploy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs each update on a thread of its own, as soon as no earlier one concerns any of the same bundles. */
final class UpdateQueue {
    private static final Logger LOG = LoggerFactory.getLogger(UpdateQueue.class);

    private record Job(Set<String> names, Thread thread, FutureTask<?> task) {}

    private final List<Job> jobs = new ArrayList<>();
    private boolean closed;

    /** The work throws IllegalArgumentException or IllegalStateException for the caller to hear. */
    synchronized <T> Future<T> submit(Set<String> names, Callable<T> work) {
        var task = new FutureTask<>(() -> logging(work));
        Thread thread = new Thread(
                null,
                () -> {
                    task.run();
                    ended();
                },
                "cantus-update",
                0,
                false);
        thread.setDaemon(true);
        thread.setContextClassLoader(ClassLoader.getPlatformClassLoader());
        if (closed) {
            task.cancel(false);
        } else {
            jobs.add(new Job(Set.copyOf(names), thread, task));
            startFree();
        }
        return task;
    }

    /** Returns whether an update of a bundle is under way or waiting. */
    synchronized boolean concerns(String name) {
        return jobs.stream().anyMatch(job -> job.names.contains(name) && !job.task.isDone());
    }

    /** Breaks off all updates. The stored deployments still name the versions before them. */
    void close() throws InterruptedException {
        List<Job> open;
        synchronized (this) {
            closed = true;
            open = List.copyOf(jobs);
        }
        open.forEach(job -> job.task.cancel(true));
        for (Job job : open) {
            job.thread.join(1000);
        }
    }

    private synchronized void ended() {
        jobs.removeIf(job -> job.thread == Thread.currentThread());
        startFree();
    }

    private void startFree() {
        Set<String> taken = new HashSet<>();
        for (Job job : jobs) {
            if (job.thread.getState() == Thread.State.NEW && !closed && Collections.disjoint(taken, job.names)) {
                job.thread.start();
            }
            taken.addAll(job.names);
        }
    }

    private static <T> T logging(Callable<T> work) throws Exception {
        try {
            return work.call();
        } catch (IllegalArgumentException | IllegalStateException | InterruptedException e) {
            throw e;
        } catch (Exception | Error e) {
            LOG.error("Unexpected failure in an update", e);
            throw e;
        }
    }
}
