package dev.cantus.master.runtime;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.Units;
import dev.cantus.master.PolicyGuard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Runs a policy on a thread of its own, so that the planner can walk away from one that hangs. Such a thread is
 * interrupted and, since Java cannot end it, abandoned if it ignores that.
 */
final class GuestThread implements PolicyGuard, AutoCloseable {
    private static final int MAX_ABANDONED = 8;

    private final String name;
    private final List<ExecutorService> abandoned = new ArrayList<>();
    private ExecutorService guest;

    GuestThread(String name) {
        this.name = name;
        this.guest = newGuest();
    }

    @Override
    public <T> T run(Supplier<T> work, Duration limit) throws Failure {
        try {
            return guest.submit(work::get).get(limit.toNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            throw new Failure(requireNonNull(e.getCause()));
        } catch (TimeoutException e) {
            guest.shutdownNow();
            abandoned.add(guest);
            guest = newGuest();
            throw new Failure("it did not return within " + Units.time(limit.toNanos()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the master is stopping");
        }
    }

    /** Returns whether so many threads are stuck for good that no more policies should be tried. */
    boolean isExhausted() {
        abandoned.removeIf(ExecutorService::isTerminated);
        return abandoned.size() >= MAX_ABANDONED;
    }

    @Override
    public void close() {
        guest.shutdownNow();
    }

    private ExecutorService newGuest() {
        return Executors.newSingleThreadExecutor(work -> {
            Thread thread = new Thread(work, name);
            thread.setDaemon(true);
            return thread;
        });
    }
}
