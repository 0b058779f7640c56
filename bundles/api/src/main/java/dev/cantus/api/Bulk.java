package dev.cantus.api;

import java.util.Map;

/** The terms of a non real-time publisher. It is immutable: each setter returns new terms. */
public final class Bulk {
    /** The size of the largest event: 16 MiB. */
    public static final int MAX_BYTES = 16 << 20;

    private final int bytes;
    private final int priority;
    private final int queue;
    private final boolean local;
    private final boolean claimed;
    private final Map<String, String> attributes;

    private Bulk(int bytes, int priority, int queue, Map<String, String> attributes, boolean local, boolean claimed) {
        this.claimed = claimed;
        this.local = local;
        this.bytes = Checks.range("size", bytes, 0, MAX_BYTES);
        this.priority = Checks.range("priority", priority, 1, 5);
        this.queue = Checks.queue(queue);
        this.attributes = attributes;
    }

    /** Returns the terms for events of up to this size at priority 3. About 1 MiB of them may wait: from 2 to 64. */
    public static Bulk upTo(int bytes) {
        return new Bulk(bytes, 3, Math.max(2, Math.min(64, (1 << 20) / Math.max(1, bytes))), Map.of(), false, false);
    }

    /**
     * Sets the size of the largest event.
     *
     * @since 1.1
     */
    public Bulk bytes(int bytes) {
        return new Bulk(bytes, priority, queue, attributes, local, claimed);
    }

    /** Sets the priority among non real-time channels, from 1, the most urgent, to 5. */
    public Bulk priority(int priority) {
        return new Bulk(bytes, priority, queue, attributes, local, claimed);
    }

    /** Sets how many events may wait to be sent, up to 4096. However many that is, they take at most 32 MiB. */
    public Bulk queue(int events) {
        return new Bulk(bytes, priority, events, attributes, local, claimed);
    }

    /** Adds an attribute that every event carries, at no cost on the bus. All of them take up to 255 bytes. */
    public Bulk attribute(String name, String value) {
        return new Bulk(bytes, priority, queue, Checks.with(attributes, name, value), local, claimed);
    }

    /**
     * Claims the subject. The master refuses this publisher if there is another, and from then on refuses any other.
     *
     * @since 1.1
     */
    public Bulk claim() {
        return new Bulk(bytes, priority, queue, attributes, local, true);
    }

    /**
     * Returns whether the subject is claimed.
     *
     * @since 1.1
     */
    public boolean isClaimed() {
        return claimed;
    }

    /** Returns the size of the largest event. */
    public int bytes() {
        return bytes;
    }

    /** Returns the priority. */
    public int priority() {
        return priority;
    }

    /** Returns how many events may wait. */
    public int queue() {
        return queue;
    }

    /** Returns the attributes of every event. */
    public Map<String, String> attributes() {
        return attributes;
    }

    /**
     * Keeps the events in this gateway. They go straight to its subscribers' queues, far faster than any bus could carry
     * them, and need no master. Other nodes see none of them. Since the master does not know of this publisher,
     * nothing compares its terms with those of others, and no list of the bus's channels has it.
     */
    public Bulk local() {
        return new Bulk(bytes, priority, queue, attributes, true, claimed);
    }

    /** Returns whether the events stay in this gateway. */
    public boolean isLocal() {
        return local;
    }

    @Override
    public String toString() {
        return "Bulk[up to " + bytes + " bytes, priority " + priority + (local ? ", local]" : "]");
    }
}
