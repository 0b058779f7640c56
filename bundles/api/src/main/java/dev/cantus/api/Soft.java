package dev.cantus.api;

import java.time.Duration;
import java.util.Map;

/** The terms of a soft publisher. It is immutable: each setter returns new terms. */
public final class Soft {
    private final Urgency urgency;
    private final int bytes;
    private final int queue;
    private final boolean local;
    private final boolean claimed;
    private final Map<String, String> attributes;

    private Soft(
            Urgency urgency, int bytes, int queue, Map<String, String> attributes, boolean local, boolean claimed) {
        this.claimed = claimed;
        this.local = local;
        this.urgency = urgency;
        this.bytes = Checks.frameBytes(bytes);
        this.queue = Checks.queue(queue);
        this.attributes = attributes;
    }

    /** Returns the terms for 8 bytes with this deadline, which never expire, and of which 64 may wait. */
    public static Soft within(Duration deadline) {
        return new Soft(Urgency.within(deadline), 8, 64, Map.of(), false, false);
    }

    /** Sets the size of every event. */
    public Soft bytes(int bytes) {
        return new Soft(urgency, bytes, queue, attributes, local, claimed);
    }

    /** Sets how long after it was published an unsent event is dropped. */
    public Soft expiry(Duration expiry) {
        return new Soft(urgency.expiry(expiry), bytes, queue, attributes, local, claimed);
    }

    /** Sets how many events may wait to be sent, up to 4096. */
    public Soft queue(int events) {
        return new Soft(urgency, bytes, events, attributes, local, claimed);
    }

    /** Adds an attribute that every event carries, at no cost on the bus. All of them take up to 255 bytes. */
    public Soft attribute(String name, String value) {
        return new Soft(urgency, bytes, queue, Checks.with(attributes, name, value), local, claimed);
    }

    /**
     * Claims the subject. The master refuses this publisher if there is another, and from then on refuses any other.
     *
     * @since 1.1
     */
    public Soft claim() {
        return new Soft(urgency, bytes, queue, attributes, local, true);
    }

    /**
     * Returns whether the subject is claimed.
     *
     * @since 1.1
     */
    public boolean isClaimed() {
        return claimed;
    }

    /** Returns the deadline and expiry of events that have none of their own. */
    public Urgency urgency() {
        return urgency;
    }

    /** Returns the size of every event. */
    public int bytes() {
        return bytes;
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
    public Soft local() {
        return new Soft(urgency, bytes, queue, attributes, true, claimed);
    }

    /** Returns whether the events stay in this gateway. */
    public boolean isLocal() {
        return local;
    }

    @Override
    public String toString() {
        return "Soft[" + bytes + " bytes within " + urgency.deadline() + (local ? ", local]" : "]");
    }
}
