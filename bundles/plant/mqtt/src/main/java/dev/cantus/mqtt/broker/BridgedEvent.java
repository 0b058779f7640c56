package dev.cantus.mqtt.broker;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** An event between the bus and the broker, either way.  */
public final class BridgedEvent {
    public static final long NEVER = Long.MAX_VALUE;

    /** What Cantus says of an event starts with this, and is not passed on as an attribute. */
    private static final String OWN = "cantus.";

    /** MQTT counts expiry in whole seconds, which is too coarse for a bus. */
    private static final String EXPIRY_MS = OWN + "expiry-ms";

    private static final long MS = 1_000_000;
    private static final int FIXED_BYTES = 100;

    public final String topic;
    public final byte[] payload;
    public final Map<String, String> attributes;
    public final boolean json;

    /** By {@link System#nanoTime()}, or {@link #NEVER}. */
    public final long expiresNs;

    /** How often a connection has ended with this as the oldest that was unconfirmed. It is for the connection's thread. */
    public int breaks;

    public BridgedEvent(String topic, byte[] payload, Map<String, String> attributes, boolean json, long expiresNs) {
        this.topic = topic;
        this.payload = payload;
        this.attributes = attributes;
        this.json = json;
        this.expiresNs = expiresNs;
    }

    public static BridgedEvent of(
            String topic, byte[] payload, Map<String, String> properties, OptionalLong seconds, long nowNs) {
        Map<String, String> attributes = new HashMap<>(properties);
        String exact = attributes.getOrDefault(EXPIRY_MS, "");
        attributes.keySet().removeIf(key -> key.startsWith(OWN));
        if (seconds.isEmpty()) {
            return new BridgedEvent(topic, payload, attributes, false, NEVER);
        }
        // The broker has taken off the seconds for which it held the message, from a time that was rounded up.
        long roundingMs = exact.matches("\\d{1,12}") ? Math.floorMod(-Long.parseLong(exact), 1000L) : 0;
        return new BridgedEvent(
                topic, payload, attributes, false, nowNs + (1000 * seconds.getAsLong() - roundingMs) * MS);
    }

    /** Returns no less than the size of its packet. */
    public long packetBytes() {
        long text = topic.length()
                + attributes.entrySet().stream()
                        .mapToLong(pair ->
                                2L + pair.getKey().length() + pair.getValue().length())
                        .sum();
        return payload.length + 3 * text + FIXED_BYTES;
    }

    public boolean isExpired(long nowNs) {
        return expiresNs != NEVER && expiresNs - nowNs <= 0;
    }

    public long leftMs(long nowNs) {
        return Math.max(1, (expiresNs - nowNs) / MS);
    }

    /** Returns its attributes as user properties, with its exact expiry. */
    public Map<String, String> properties(long nowNs) {
        Map<String, String> properties = new LinkedHashMap<>();
        new TreeMap<>(attributes).forEach((key, value) -> properties.put(safe(key), safe(value)));
        if (expiresNs != NEVER) {
            properties.put(EXPIRY_MS, Long.toString(leftMs(nowNs)));
        }
        return properties;
    }

    private static String safe(String text) {
        return text.codePoints()
                .mapToObj(codePoint -> Topics.isUnsafe(codePoint) ? "?" : Character.toString(codePoint))
                .collect(Collectors.joining());
    }
}
