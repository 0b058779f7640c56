package dev.cantus.api;

import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which events a subscriber wants, and how many of them may wait. It is immutable: each setter returns a new one. */
public final class Interest {
    private static final Interest ALL = new Interest(Map.of(), false, 256);

    private final Map<String, Set<String>> wanted;
    private final boolean ownBusOnly;
    private final int queue;

    private Interest(Map<String, Set<String>> wanted, boolean ownBusOnly, int queue) {
        this.ownBusOnly = ownBusOnly;
        this.wanted = wanted;
        this.queue = Checks.range("length of a subscriber's queue", queue, 1, 1 << 20);
    }

    /** Returns an interest in every event, of which 256 may wait. */
    public static Interest all() {
        return ALL;
    }

    /**
     * Keeps only the events that have this attribute with one of these values. Filters on other names must hold too.
     *
     * @throws IllegalArgumentException if there is a filter on this name already
     */
    public Interest where(String attribute, String value, String... otherValues) {
        if (wanted.containsKey(attribute)) {
            throw new IllegalArgumentException(
                    "there is a filter on '" + attribute + "' already; give all its values at once");
        }
        Set<String> values =
                Stream.concat(Stream.of(value), Stream.of(otherValues)).collect(Collectors.toUnmodifiableSet());
        return new Interest(Checks.with(wanted, attribute, values), ownBusOnly, queue);
    }

    /** Leaves out the events that have come from other buses {@linkplain Event#BRIDGE through a bridge}. */
    public Interest ownBusOnly() {
        return new Interest(wanted, true, queue);
    }

    /** Sets how many events may wait before the oldest is dropped. Whatever their number, they take at most 32 MiB. */
    public Interest queue(int events) {
        return new Interest(wanted, ownBusOnly, events);
    }

    @Override
    public String toString() {
        return "Interest[" + (wanted.isEmpty() ? "all" : wanted) + (ownBusOnly ? ", own bus only" : "") + ", queue "
                + queue + "]";
    }

    /** Returns how many events may wait. */
    public int queue() {
        return queue;
    }

    /** Returns whether an event with these attributes passes the filters. */
    public boolean matches(Map<String, String> attributes) {
        for (Map.Entry<String, Set<String>> filter : wanted.entrySet()) {
            String value = attributes.get(filter.getKey());
            if (value == null || !filter.getValue().contains(value)) {
                return false;
            }
        }
        return !ownBusOnly || !attributes.containsKey(Event.BRIDGE);
    }
}
