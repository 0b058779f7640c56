package dev.cantus.mqtt;

import dev.cantus.api.Bulk;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The events that wait to go up, bounded in number and in bytes. The oldest make room. For any thread. */
final class Backlog {
    private static final long MAX_BYTES = 2L * Bulk.MAX_BYTES;

    private final int capacity;
    private final Counts counts;
    private final Deque<Letter> letters = new ArrayDeque<>();
    private long bytes;

    Backlog(int capacity, Counts counts) {
        this.capacity = capacity;
        this.counts = counts;
    }

    synchronized int size() {
        return letters.size();
    }

    synchronized void add(Letter letter) {
        letters.add(letter);
        bytes += letter.payload.length;
        trim();
        notifyAll();
    }

    /** Puts back, in their order, events that the broker has not confirmed. */
    synchronized void putBack(List<Letter> unconfirmed) {
        for (int i = unconfirmed.size() - 1; i >= 0; i--) {
            letters.addFirst(unconfirmed.get(i));
            bytes += unconfirmed.get(i).payload.length;
        }
        trim();
    }

    /** Takes the oldest events that have not expired, and waits a while if there are none. */
    synchronized List<Letter> take(int most, Duration patience) throws InterruptedException {
        for (long endNs = System.nanoTime() + patience.toNanos(); letters.isEmpty() && System.nanoTime() < endNs; ) {
            TimeUnit.NANOSECONDS.timedWait(this, endNs - System.nanoTime());
        }
        List<Letter> taken = new ArrayList<>();
        while (taken.size() < most && !letters.isEmpty()) {
            Letter letter = remove();
            if (letter.isExpired(System.nanoTime())) {
                counts.drop(Drop.EXPIRED, 1, letter.topic);
            } else {
                taken.add(letter);
            }
        }
        return taken;
    }

    private void trim() {
        while (letters.size() > capacity || bytes > MAX_BYTES) {
            Letter oldest = remove();
            counts.drop(oldest.isExpired(System.nanoTime()) ? Drop.EXPIRED : Drop.BACKLOG_FULL, 1, oldest.topic);
        }
    }

    private Letter remove() {
        Letter oldest = letters.remove();
        bytes -= oldest.payload.length;
        return oldest;
    }
}
