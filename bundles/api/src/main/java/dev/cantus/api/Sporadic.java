package dev.cantus.api;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The terms of a sporadic hard stream, such as an alarm. It is immutable: each setter returns new terms. */
public final class Sporadic {
    private final Duration minInterval;
    private final Duration deadline;
    private final int bytes;
    private final boolean claimed;
    private final Map<String, String> attributes;
    private final List<Map<String, String>> allowed;

    private Sporadic(
            Duration minInterval,
            Duration deadline,
            int bytes,
            Map<String, String> attributes,
            List<Map<String, String>> allowed,
            boolean claimed) {
        this.claimed = claimed;
        this.minInterval = Checks.time("minimum interval", minInterval);
        this.deadline = Checks.time("deadline", deadline);
        this.bytes = Checks.frameBytes(bytes);
        this.attributes = attributes;
        this.allowed = allowed;
    }

    /**
     * Returns the terms for 8 bytes with this minimum interval, and a deadline as long. An event that comes sooner after
     * the last is {@linkplain Outcome#TOO_SOON not taken}, so keep a margin for your own jitter, and give an alarm that must
     * not wait behind another a subject of its own.
     */
    public static Sporadic atMostEvery(Duration minInterval) {
        return new Sporadic(minInterval, minInterval, 8, Map.of(), List.of(), false);
    }

    /** Sets the size of every event. */
    public Sporadic bytes(int bytes) {
        return new Sporadic(minInterval, deadline, bytes, attributes, allowed, claimed);
    }

    /** Sets the longest that an event may take, from {@code publish} to its arrival at every node. */
    public Sporadic deadline(Duration deadline) {
        return new Sporadic(minInterval, deadline, bytes, attributes, allowed, claimed);
    }

    /** Adds an attribute that every event carries, at no cost on the bus. All of them take up to 255 bytes. */
    public Sporadic attribute(String name, String value) {
        return new Sporadic(minInterval, deadline, bytes, Checks.with(attributes, name, value), allowed, claimed);
    }

    /**
     * Adds a set of attributes that single events may carry. The first such set takes one more byte of the frame, which
     * leaves 7 {@linkplain #bytes(int) bytes} on classic CAN.
     */
    public Sporadic allowing(Map<String, String> eventAttributes) {
        return new Sporadic(minInterval, deadline, bytes, attributes, Checks.with(allowed, eventAttributes), claimed);
    }

    /**
     * Claims the subject. The master refuses this publisher if there is another, and from then on refuses any other.
     *
     * @since 1.1
     */
    public Sporadic claim() {
        return new Sporadic(minInterval, deadline, bytes, attributes, allowed, true);
    }

    /**
     * Returns whether the subject is claimed.
     *
     * @since 1.1
     */
    public boolean isClaimed() {
        return claimed;
    }

    /** Returns the minimum interval. */
    public Duration minInterval() {
        return minInterval;
    }

    /** Returns the size of every event. */
    public int bytes() {
        return bytes;
    }

    /** Returns the deadline. */
    public Duration deadline() {
        return deadline;
    }

    /** Returns the attributes of every event. */
    public Map<String, String> attributes() {
        return attributes;
    }

    /** Returns the sets of attributes that single events may carry. */
    public List<Map<String, String>> allowed() {
        return allowed;
    }

    @Override
    public String toString() {
        return "Sporadic[" + bytes + " bytes at most every " + minInterval + ", deadline " + deadline + "]";
    }
}
