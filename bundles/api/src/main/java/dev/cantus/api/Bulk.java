package dev.cantus.api;

import java.util.Map;

/** The terms of a non real-time publisher. It is immutable: each setter returns new terms. */
public final class Bulk {
    /** The size of the largest event: 16 MiB. */
    public static final int MAX_BYTES = 16 << 20;

    private final int bytes;
    private final int priority;
    private final int queue;
    private final Map<String, String> attributes;

    private Bulk(int bytes, int priority, int queue, Map<String, String> attributes) {
        this.bytes = Checks.range("size", bytes, 0, MAX_BYTES);
        this.priority = Checks.range("priority", priority, 1, 5);
        this.queue = Checks.queue(queue);
        this.attributes = attributes;
    }

    /** Returns the terms for events of up to this size at priority 3. About 1 MiB of them may wait: from 2 to 64. */
    public static Bulk upTo(int bytes) {
        return new Bulk(bytes, 3, Math.max(2, Math.min(64, (1 << 20) / Math.max(1, bytes))), Map.of());
    }

    /** Sets the priority among non real-time channels, from 1, the most urgent, to 5. */
    public Bulk priority(int priority) {
        return new Bulk(bytes, priority, queue, attributes);
    }

    /** Sets how many events may wait to be sent, up to 4096. */
    public Bulk queue(int events) {
        return new Bulk(bytes, priority, events, attributes);
    }

    /** Adds an attribute that every event carries, at no cost on the bus. All of them take up to 255 bytes. */
    public Bulk attribute(String name, String value) {
        return new Bulk(bytes, priority, queue, Checks.with(attributes, name, value));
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
}
