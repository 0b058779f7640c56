package dev.cantus.channels;

import dev.cantus.api.Bulk;
import dev.cantus.node.core.Message;
import dev.cantus.node.core.Monitors;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A subscriber's queue, bounded in events and in bytes. The newest events are worth most, so the oldest make room. */
final class EventBuffer {
    private static final long MAX_BYTES = 2L * Bulk.MAX_BYTES;

    private final int capacity;
    private final Deque<Message> messages = new ArrayDeque<>();
    private long bytes;
    private boolean closed;

    EventBuffer(int capacity) {
        this.capacity = capacity;
    }

    /** Returns how many older events were dropped. */
    synchronized int add(Message message) {
        messages.add(message);
        bytes += message.payload().remaining();
        int dropped = 0;
        for (; messages.size() > capacity || bytes > MAX_BYTES; dropped++) {
            bytes -= messages.remove().payload().remaining();
        }
        notifyAll();
        return dropped;
    }

    synchronized @Nullable Message poll() {
        Message message = messages.poll();
        bytes -= message == null ? 0 : message.payload().remaining();
        return message;
    }

    synchronized @Nullable Message take(Duration timeout) throws InterruptedException {
        Monitors.await(this, () -> closed || !messages.isEmpty(), timeout);
        return poll();
    }

    synchronized void close() {
        closed = true;
        messages.clear();
        bytes = 0;
        notifyAll();
    }
}
