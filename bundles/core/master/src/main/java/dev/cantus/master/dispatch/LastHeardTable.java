package dev.cantus.master.dispatch;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.trigger.Trigger;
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
    private final AtomicLongArray chances = new AtomicLongArray(Identifier.NODES);
    private final AtomicLongArray repeats = new AtomicLongArray(Identifier.NODES + 1);
    private final AtomicLong requestAt = new AtomicLong();
    private final AtomicReferenceArray<@Nullable AtomicLongArray> byNode =
            new AtomicReferenceArray<>(Identifier.NODES + 1);

    private final AtomicLongArray nodes = new AtomicLongArray(Identifier.NODES + 1);

    public long triggers() {
        return triggers.get();
    }

    void onTrigger() {
        triggers.lazySet(triggers.get() + 1);
    }

    public void heardNode(int node) {
        nodes.lazySet(node, triggers.get());
    }

    /** Returns for how many cycles a node has sent nothing, or this master has led if that is less. */
    public long silentCycles(int node) {
        return triggers.get() - nodes.get(node);
    }

    /** Nobody has sent a request in a cycle that was left to these contenders. */
    void onIdleTurn(Trigger trigger, int nodeCount) {
        for (int node = 0; node < nodeCount; node++) {
            if (trigger.mayContend(node)) {
                chances.lazySet(node, chances.get(node) + 1);
            }
        }
    }

    /** Returns how often a node could have sent a control frame with nothing in its way. Congestion does not raise it. */
    public long chances(int node) {
        return chances.get(node);
    }

    /** Returns how many periodic frames of a node have come a second time in their cycle. */
    public long repeats(int node) {
        return repeats.get(node);
    }

    void heardRequest() {
        requestAt.lazySet(triggers.get());
    }

    /** Returns for how many cycles no node has sent a request. */
    public long cyclesSinceRequest() {
        return triggers.get() - requestAt.get();
    }

    void heard(int node, int tag, boolean periodic) {
        AtomicLongArray tags = byNode.get(node);
        if (tags != null && tag < tags.length()) {
            if (periodic && tags.get(tag) == triggers.get()) {
                repeats.lazySet(node, repeats.get(node) + 1);
            }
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
        heard(node, tag, false);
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
