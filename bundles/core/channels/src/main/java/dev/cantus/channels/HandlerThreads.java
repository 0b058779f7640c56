package dev.cantus.channels;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The threads that run one application's handlers: as many as are running at once, and none for long when idle. They end
 * with the application, and so does all that it has left in a ThreadLocal. Beyond the limit, handlers wait their turn.
 */
public final class HandlerThreads implements Executor, AutoCloseable {
    public static final int LIMIT = 64;

    private static final Logger LOG = LoggerFactory.getLogger(HandlerThreads.class);
    private static final long IDLE_NS = 10_000_000_000L;
    private static final AtomicInteger NUMBERS = new AtomicInteger();

    private final String kind;
    private final Runnable setUp;
    private final Consumer<Thread> starter;
    private final Deque<Runnable> waiting = new ArrayDeque<>();
    private final Set<Thread> threads = new HashSet<>();
    private int idle;
    private long lastTakenNs;
    private boolean closed;

    public HandlerThreads() {
        this(Thread::start);
    }

    HandlerThreads(Consumer<Thread> starter) {
        this("", () -> {}, starter);
    }

    /** Each thread has the kind in its name, and runs the set-up first. */
    HandlerThreads(String kind, Runnable setUp, Consumer<Thread> starter) {
        this.kind = kind;
        this.setUp = setUp;
        this.starter = starter;
    }

    /** Throws OutOfMemoryError if there is no thread at all, and none can be started. Once closed, it runs nothing. */
    @Override
    public synchronized void execute(Runnable task) {
        if (closed) {
            return;
        }
        if (idle > waiting.size()) {
            notify();
        } else if (threads.size() < LIMIT) {
            startThread();
        }
        waiting.add(task);
    }

    /** Returns whether handlers have been waiting for a second, with no thread coming free. */
    public synchronized boolean isExhausted(long nowNs) {
        return !waiting.isEmpty() && threads.size() == LIMIT && idle == 0 && nowNs - lastTakenNs > 1_000_000_000L;
    }

    /** Interrupts the handlers that are running, except the caller. */
    @Override
    public synchronized void close() {
        closed = true;
        waiting.clear();
        threads.stream().filter(thread -> thread != Thread.currentThread()).forEach(Thread::interrupt);
    }

    private void startThread() {
        Thread thread = new Thread(null, this::work, "cantus-handler-" + kind + NUMBERS.incrementAndGet(), 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(null);
        try {
            starter.accept(thread);
            threads.add(thread);
        } catch (OutOfMemoryError noThread) {
            if (threads.isEmpty()) {
                throw noThread;
            }
        }
    }

    private void work() {
        setUp.run();
        for (Runnable task = next(); task != null; task = next()) {
            try {
                task.run();
            } catch (Throwable thrown) {
                LOG.error("Unexpected failure on a handler's thread, which goes on", thrown);
            }
        }
    }

    private synchronized @Nullable Runnable next() {
        long untilNs = System.nanoTime() + IDLE_NS;
        idle++;
        for (long leftNs = IDLE_NS; waiting.isEmpty() && !closed && leftNs > 0; leftNs = untilNs - System.nanoTime()) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, leftNs);
            } catch (InterruptedException e) {
                // It was meant for the handler before, or says that this is closed.
            }
        }
        idle--;
        Thread.interrupted();
        lastTakenNs = System.nanoTime();
        if (waiting.isEmpty()) {
            threads.remove(Thread.currentThread());
        }
        return waiting.poll();
    }
}
