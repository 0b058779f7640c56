package dev.cantus.protocol;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The context attributes of a stream. They cross the bus once, with its announcement, and not with each event.
 *
 * @param channel those of every event
 * @param choices the sets that single hard events may lay over them; such an event names its set in one extra byte
 */
public record Contexts(Map<String, String> channel, List<Map<String, String>> choices) {
    public static final Contexts NONE = new Contexts(Map.of(), List.of());

    /** The most that a stream's attributes, or one event's, may take on the wire. */
    public static final int MAX_BYTES = 255;

    public Contexts {
        channel = Map.copyOf(channel);
        choices = choices.stream().map(Map::copyOf).toList();
        WireWriter out = new WireWriter().attributes(channel).number(choices.size());
        choices.forEach(out::attributes);
        if (out.length() > MAX_BYTES) {
            throw new IllegalArgumentException("a channel's attributes take at most " + MAX_BYTES + " bytes");
        }
    }

    /** Returns the channel's attributes with those of one event laid over them. */
    public Map<String, String> with(Map<String, String> ofEvent) {
        if (ofEvent.isEmpty()) {
            return channel;
        }
        Map<String, String> merged = new HashMap<>(channel);
        merged.putAll(ofEvent);
        return Map.copyOf(merged);
    }
}
