package dev.cantus.channels;

import dev.cantus.api.Bulk;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.support.thread.TimedWait;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * A subscriber's queue, bounded in events and in bytes. The newest events are worth most, so the oldest make room.
 * Writers take turns, but a handler's thread takes no lock, and so never holds them up.
 */
final class EventBuffer {
    private static final long MAX_BYTES = 2L * Bulk.MAX_BYTES;

    /** Each event knows how much was added before it, so the queue's length needs no counter that both ends write. */
    private static final class Entry {
        final long eventsBefore;
        final long bytesBefore;
        final BusEvent message;

        Entry(long eventsBefore, long bytesBefore, BusEvent message) {
            this.eventsBefore = eventsBefore;
            this.bytesBefore = bytesBefore;
            this.message = message;
        }
    }

    private final int capacity;
    private final Queue<Entry> entries = new ConcurrentLinkedQueue<>();
    private long events;
    private long bytes;
    private long eventsKnownGone;
    private long bytesKnownGone;
    private int waitingReaders;
    private boolean closed;

    EventBuffer(int capacity) {
        this.capacity = capacity;
    }

    /** Returns how many older events were dropped. */
    synchronized int add(BusEvent message) {
        entries.add(new Entry(events++, bytes, message));
        bytes += message.payload().remaining();
        int dropped = 0;
        while (mayBeOverfull()) {
            Entry oldest = entries.peek();
            eventsKnownGone = oldest == null ? events : oldest.eventsBefore;
            bytesKnownGone = oldest == null ? bytes : oldest.bytesBefore;
            // If the reader has just taken the oldest, the next one must stay.
            dropped += mayBeOverfull() && entries.remove(oldest) ? 1 : 0;
        }
        if (waitingReaders > 0) {
            notifyAll();
        }
        return dropped;
    }

    /** For a queue that only one thread at a time reads, and none waits on. */
    @Nullable
    BusEvent next() {
        Entry entry = entries.poll();
        return entry == null ? null : entry.message;
    }

    synchronized @Nullable BusEvent poll() {
        return next();
    }

    synchronized @Nullable BusEvent take(Duration timeout) throws InterruptedException {
        waitingReaders++;
        try {
            TimedWait.await(this, () -> closed || !entries.isEmpty(), timeout);
        } finally {
            waitingReaders--;
        }
        return next();
    }

    synchronized void close() {
        closed = true;
        entries.clear();
        notifyAll();
    }

    private boolean mayBeOverfull() {
        return events - eventsKnownGone > capacity || bytes - bytesKnownGone > MAX_BYTES;
    }
}
