package dev.cantus.mqtt;

import dev.cantus.api.Bulk;
import dev.cantus.mqtt.broker.BridgedEvent;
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
    private final BridgeCounters counts;
    private final Deque<BridgedEvent> events = new ArrayDeque<>();
    private long bytes;

    Backlog(int capacity, BridgeCounters counts) {
        this.capacity = capacity;
        this.counts = counts;
    }

    synchronized int size() {
        return events.size();
    }

    synchronized void add(BridgedEvent bridged) {
        events.add(bridged);
        bytes += bridged.payload.length;
        trim();
        notifyAll();
    }

    /** Puts back, in their order, events that the broker has not confirmed. */
    synchronized void putBack(List<BridgedEvent> unconfirmed) {
        for (int i = unconfirmed.size() - 1; i >= 0; i--) {
            events.addFirst(unconfirmed.get(i));
            bytes += unconfirmed.get(i).payload.length;
        }
        trim();
    }

    /** Takes the oldest events that have not expired, and waits a while if there are none. */
    synchronized List<BridgedEvent> take(int most, Duration patience) throws InterruptedException {
        for (long endNs = System.nanoTime() + patience.toNanos(); events.isEmpty() && System.nanoTime() < endNs; ) {
            TimeUnit.NANOSECONDS.timedWait(this, endNs - System.nanoTime());
        }
        List<BridgedEvent> taken = new ArrayList<>();
        while (taken.size() < most && !events.isEmpty()) {
            BridgedEvent bridged = remove();
            if (bridged.isExpired(System.nanoTime())) {
                counts.drop(DropCause.EXPIRED, 1, bridged.topic);
            } else {
                taken.add(bridged);
            }
        }
        return taken;
    }

    private void trim() {
        while (events.size() > capacity || bytes > MAX_BYTES) {
            BridgedEvent oldest = remove();
            counts.drop(
                    oldest.isExpired(System.nanoTime()) ? DropCause.EXPIRED : DropCause.BACKLOG_FULL, 1, oldest.topic);
        }
    }

    private BridgedEvent remove() {
        BridgedEvent oldest = events.remove();
        bytes -= oldest.payload.length;
        return oldest;
    }
}
