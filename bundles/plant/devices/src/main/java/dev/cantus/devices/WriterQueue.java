package dev.cantus.devices;

import dev.cantus.api.Outcome;
import dev.cantus.can.CanPort;
import dev.cantus.support.signal.SignalValue;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What one writer has yet to send. The methods that a writer calls take the pacer's lock, and the pacer calls the others with it held. */
final class WriterQueue {
    static final int MAX_WAITING = 64;

    /** A port that takes nothing for so long is down. What waits is then dropped, and not sent stale later. */
    private static final long PATIENCE_NS = 1_000_000_000;

    private final Object lock;
    private final List<WriterQueue> writers;
    private final Runnable wakeUp;
    private final Runnable onLoss;
    private final Deque<byte[]> waiting = new ArrayDeque<>();
    private List<SignalValue> repeatedPage = List.of();
    private byte @Nullable [] repeated;
    private byte @Nullable [] latest;
    private boolean repeatedIsNew;
    private boolean unconfirmed;
    private boolean lostSinceFlush;
    private boolean open = true;
    private long giveUpNs = CanPort.NEVER;

    /** {@code writers} are those of its message, and it leaves them when it is released. */
    WriterQueue(Object lock, List<WriterQueue> writers, Runnable wakeUp, Runnable onLoss) {
        this.lock = lock;
        this.writers = writers;
        this.wakeUp = wakeUp;
        this.onLoss = onLoss;
    }

    boolean isOpen() {
        synchronized (lock) {
            return open;
        }
    }

    Outcome send(byte[] payload, List<SignalValue> page) {
        synchronized (lock) {
            if (!open || waiting.size() == MAX_WAITING) {
                return open ? Outcome.QUEUE_FULL : Outcome.CLOSED;
            }
            requireFree(page);
            waiting.add(payload);
            latest = payload;
        }
        wakeUp.run();
        return Outcome.TAKEN;
    }

    Outcome repeat(byte[] payload, List<SignalValue> page) {
        synchronized (lock) {
            if (!open) {
                return Outcome.CLOSED;
            }
            requireFree(page);
            repeated = payload;
            repeatedPage = page;
            repeatedIsNew = true;
            latest = payload;
        }
        wakeUp.run();
        return Outcome.TAKEN;
    }

    boolean flush(Duration timeout) throws InterruptedException {
        long startNs = System.nanoTime();
        synchronized (lock) {
            while (open && (!waiting.isEmpty() || repeatedIsNew || unconfirmed)) {
                long leftNs = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - startNs);
                if (leftNs <= 0) {
                    return false;
                }
                TimeUnit.NANOSECONDS.timedWait(lock, leftNs);
            }
            boolean whole = open && !lostSinceFlush;
            lostSinceFlush = false;
            return whole;
        }
    }

    void release() {
        synchronized (lock) {
            open = false;
            writers.remove(this);
            lock.notifyAll();
        }
    }

    /** Has its latest values sent again, unless they soon will be anyway. Returns false if it has none. */
    boolean resend() {
        if (latest != null && !hasWork()) {
            waiting.add(latest);
        }
        return latest != null;
    }

    boolean hasWork() {
        return repeated != null || !waiting.isEmpty();
    }

    byte[] next() {
        return repeated != null && waiting.isEmpty() ? repeated : waiting.element();
    }

    void taken() {
        giveUpNs = CanPort.NEVER;
        if (waiting.poll() != null) {
            unconfirmed = true;
        } else if (repeatedIsNew) {
            repeatedIsNew = false;
            unconfirmed = true;
        }
    }

    void turnedAway(long nowNs) {
        giveUpNs = Math.min(giveUpNs, nowNs + PATIENCE_NS);
        if (nowNs >= giveUpNs) {
            do {
                taken();
                answered(false);
            } while (!waiting.isEmpty());
        }
    }

    void answered(boolean sent) {
        unconfirmed = false;
        if (!sent && open) {
            lostSinceFlush = true;
            onLoss.run();
        }
        lock.notifyAll();
    }

    private void requireFree(List<SignalValue> page) {
        if (writers.stream()
                .anyMatch(other -> other != this && other.repeated != null && other.repeatedPage.equals(page))) {
            throw new IllegalArgumentException("another writer repeats the page " + page);
        }
    }
}
