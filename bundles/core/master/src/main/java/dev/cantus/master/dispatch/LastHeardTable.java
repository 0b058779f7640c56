package dev.cantus.master.dispatch;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Identifier;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * When each stream was last heard of. Time counts in triggers sent, so nobody is silent while the bus is. The dispatcher
 * writes, and the planner's thread reads and makes the room.
 */
public final class LastHeardTable {
    private volatile long lastSeenCycle = -1;
    private final AtomicLong triggers = new AtomicLong();
    private final AtomicReferenceArray<@Nullable AtomicLongArray> byNode =
            new AtomicReferenceArray<>(Identifier.NODES + 1);

    private final AtomicLongArray nodes = new AtomicLongArray(Identifier.NODES + 1);

    public long triggers() {
        return triggers.get();
    }

    void onTrigger() {
        triggers.lazySet(triggers.get() + 1);
    }

    void heardNode(int node) {
        nodes.lazySet(node, triggers.get());
    }

    /** Returns for how many cycles a node has sent nothing, or this master has led if that is less. */
    public long silentCycles(int node) {
        return triggers.get() - nodes.get(node);
    }

    void heard(int node, int tag) {
        AtomicLongArray tags = byNode.get(node);
        if (tags != null && tag < tags.length()) {
            tags.lazySet(tag, triggers.get());
        }
    }

    /** Starts to listen for a stream, as if it had just been heard. */
    public void listenFor(int node, int tag) {
        AtomicLongArray tags = byNode.get(node);
        if (tags == null || tag >= tags.length()) {
            AtomicLongArray larger = new AtomicLongArray(Math.min(Identifier.TAGS, 2 * tag + 2));
            for (int i = 0; tags != null && i < tags.length(); i++) {
                larger.set(i, tags.get(i));
            }
            byNode.set(node, larger);
        }
        heard(node, tag);
    }

    /** Returns for how many cycles a stream that is listened for has not been heard. */
    public long silentCycles(int node, int tag) {
        return triggers.get() - requireNonNull(byNode.get(node)).get(tag);
    }

    /** The trigger of a cycle has crossed the bus, which one that is merely handed to the controller may never do. */
    void onTriggerSeen(long cycle) {
        lastSeenCycle = cycle;
    }

    public long lastSeenCycle() {
        return lastSeenCycle;
    }
}
