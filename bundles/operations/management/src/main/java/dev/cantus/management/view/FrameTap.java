package dev.cantus.management.view;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.support.thread.Threads;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Every frame of a bus, through a port and a thread of its own. The bus never waits for the reader, nor even wakes it:
 * what a slow reader leaves no room for is dropped and counted.
 */
public final class FrameTap implements AutoCloseable {
    public static final int CAPACITY = 16_384;

    private static final long POLL_NS = 2_000_000;

    /** A frame, with its end on the wire by {@link System#nanoTime()}. */
    public record Heard(CanFrame frame, long endNs) {}

    private final CanPort port;
    private final BlockingQueue<Heard> queue = new ArrayBlockingQueue<>(CAPACITY);
    private final AtomicLong dropped = new AtomicLong();
    private final Thread thread = new Thread(this::run, "cantus-tap");
    private final long startNs = System.nanoTime();
    private final long startSinceEpochNs =
            Duration.between(Instant.EPOCH, Instant.now()).toNanos();
    private volatile boolean closed;

    public FrameTap(CanTransport transport) {
        port = transport.open(() -> {});
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns the next frame, or null if none comes in time. */
    public @Nullable Heard next(long timeoutNs) throws InterruptedException {
        return queue.poll(timeoutNs, TimeUnit.NANOSECONDS);
    }

    public long startNs() {
        return startNs;
    }

    public long sinceEpochNs(Heard heard) {
        return startSinceEpochNs + (heard.endNs() - startNs);
    }

    public long dropped() {
        return dropped.get();
    }

    @Override
    public void close() {
        closed = true;
        Threads.stop(thread);
    }

    /** A port may call its listener under the bus's lock, so the queue, which the reader locks too, is filled after. */
    private void run() {
        Collector collector = new Collector();
        try (port) {
            while (!closed) {
                port.poll(collector, System.nanoTime());
                for (Heard heard : collector.batch) {
                    dropped.addAndGet(queue.offer(heard) ? 0 : 1);
                }
                collector.batch.clear();
                LockSupport.parkNanos(POLL_NS);
            }
        }
    }

    private final class Collector implements CanListener {
        final List<Heard> batch = new ArrayList<>();

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            batch.add(new Heard(new CanFrame().copyFrom(frame), endNs));
        }

        @Override
        public void onRemoteFrame(CanFrame frame, long endNs) {
            onFrame(frame, endNs);
        }

        @Override
        public void onOverrun(int frames) {
            dropped.addAndGet(frames);
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {}

        @Override
        public void onDropped(int token) {}
    }
}
