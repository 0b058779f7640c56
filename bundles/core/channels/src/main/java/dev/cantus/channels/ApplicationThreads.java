package dev.cantus.channels;

import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.support.thread.ThreadTuning;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jctools.queues.MpmcArrayQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The threads of one application. Hard events and releases have threads of their own, which the bus thread's priority covers.
 *
 * <p>One of those listens to the bus thread. When that brings work for a handler, it leaves the listening to a successor, and
 * runs the handler itself. So an event waits for one wake-up alone, and a handler that blocks holds up no other.
 */
public final class ApplicationThreads implements Executor, HardInbox, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ApplicationThreads.class);
    private static final int MAX_DELIVERIES = 2048;

    private final HandlerThreads ordinary = new HandlerThreads();
    private final HandlerThreads hard;
    private final Queue<Runnable> deliveries = new MpmcArrayQueue<>(MAX_DELIVERIES);
    private final Queue<Runnable> handlers = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean begun = new AtomicBoolean();
    private final AtomicBoolean asleep = new AtomicBoolean();
    private final Runnable listen = this::listen;
    private volatile @Nullable Thread listener;
    private @Nullable Thread successor;
    private volatile boolean closed;

    public ApplicationThreads(ThreadTuning tuning) {
        // If the host refuses a priority, the bus thread has said so.
        hard = new HandlerThreads(
                "hard-", () -> tuning.applyToHandlerThread(why -> LOG.debug("{}", why)), Thread::start);
    }

    /** Returns the inbox, which from now on has a listener and a successor. */
    HardInbox inbox() {
        if (begun.compareAndSet(false, true)) {
            hard.execute(listen);
            hard.execute(listen);
        }
        return this;
    }

    @Override
    public boolean offer(Runnable delivery) {
        boolean taken = !closed && deliveries.offer(delivery);
        if (asleep.getAndSet(false)) {
            LockSupport.unpark(listener);
        }
        return taken;
    }

    /** Work that a hard delivery has brought stays on the hard threads. */
    @Override
    public void execute(Runnable task) {
        if (Thread.currentThread() == listener) {
            handlers.add(task);
        } else {
            ordinary.execute(task);
        }
    }

    /** Returns whether handlers have been waiting for a second, with no thread coming free. */
    public boolean isExhausted(long nowNs) {
        return ordinary.isExhausted(nowNs) || hard.isExhausted(nowNs);
    }

    /** Interrupts the handlers that are running, except the caller. */
    @Override
    public void close() {
        closed = true;
        ordinary.close();
        hard.close();
        deliver(); // They go back to the bus thread only by being run, and their endpoints are closed.
    }

    private void listen() {
        while (!closed && enlist()) {
            Runnable handler = awaitHandler();
            handOver();
            for (; handler != null && !closed; handler = handlers.poll()) {
                Thread.interrupted();
                handler.run();
            }
        }
    }

    /** Makes this thread the listener or its successor, and returns false if there are both. */
    private synchronized boolean enlist() {
        if (listener == null) {
            listener = Thread.currentThread();
        } else if (successor == null) {
            successor = Thread.currentThread();
        } else {
            return false;
        }
        return true;
    }

    /** A successor sleeps on until there is something for it to do, since waking it would delay the handler. */
    private void handOver() {
        Thread next;
        synchronized (this) {
            next = successor;
            listener = next;
            successor = null;
        }
        if (next == null) {
            hard.execute(listen);
            return;
        }
        asleep.set(true);
        if (!handlers.isEmpty() || !deliveries.isEmpty()) {
            LockSupport.unpark(next);
        }
    }

    private @Nullable Runnable awaitHandler() {
        while (!closed && listener != Thread.currentThread()) {
            sleep();
        }
        while (!closed) {
            deliver();
            Runnable handler = handlers.poll();
            if (handler != null) {
                return handler;
            }
            asleep.set(true);
            if (deliveries.isEmpty()) {
                sleep();
            }
            asleep.set(false);
        }
        return null;
    }

    /** An interrupt is meant for a handler, or says that this is closed. */
    private static void sleep() {
        LockSupport.park();
        Thread.interrupted();
    }

    private void deliver() {
        for (Runnable delivery = deliveries.poll(); delivery != null; delivery = deliveries.poll()) {
            try {
                delivery.run();
            } catch (RuntimeException | Error e) {
                LOG.error("Unexpected failure in a hard delivery; the others go on", e);
            }
        }
    }
}
