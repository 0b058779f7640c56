package dev.cantus.mqtt;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.eclipse.paho.mqttv5.common.MqttMessage;
import org.eclipse.paho.mqttv5.common.packet.MqttProperties;
import org.eclipse.paho.mqttv5.common.packet.UserProperty;

/** An event between the bus and the broker, either way. Its attributes travel as user properties. */
final class BridgedEvent {
    static final long NEVER = Long.MAX_VALUE;

    /** What Cantus says of an event starts with this, and is not passed on as an attribute. */
    private static final String OWN = "cantus.";

    /** MQTT counts expiry in whole seconds, which is too coarse for a bus. */
    private static final String EXPIRY_MS = OWN + "expiry-ms";

    private static final long MS = 1_000_000;
    private static final int FIXED_BYTES = 100;

    final String topic;
    final byte[] payload;
    final Map<String, String> attributes;
    final boolean json;

    /** By {@link System#nanoTime()}, or {@link #NEVER}. */
    final long expiresNs;

    /** How often a connection has ended with this as the oldest that was unconfirmed. It is for the connection's thread. */
    int breaks;

    BridgedEvent(String topic, byte[] payload, Map<String, String> attributes, boolean json, long expiresNs) {
        this.topic = topic;
        this.payload = payload;
        this.attributes = attributes;
        this.json = json;
        this.expiresNs = expiresNs;
    }

    static BridgedEvent of(String topic, MqttMessage message, long nowNs) {
        MqttProperties properties = message.getProperties();
        Map<String, String> attributes = new HashMap<>();
        properties.getUserProperties().forEach(property -> attributes.put(property.getKey(), property.getValue()));
        String exact = attributes.getOrDefault(EXPIRY_MS, "");
        attributes.keySet().removeIf(key -> key.startsWith(OWN));
        Long seconds = properties.getMessageExpiryInterval();
        if (seconds == null) {
            return new BridgedEvent(topic, message.getPayload(), attributes, false, NEVER);
        }
        // The broker has taken off the seconds for which it held the message, from a time that was rounded up.
        long roundingMs = exact.matches("\\d{1,12}") ? Math.floorMod(-Long.parseLong(exact), 1000L) : 0;
        return new BridgedEvent(
                topic, message.getPayload(), attributes, false, nowNs + (1000 * seconds - roundingMs) * MS);
    }

    /** Returns no less than the size of its packet. */
    long packetBytes() {
        long text = topic.length()
                + attributes.entrySet().stream()
                        .mapToLong(pair ->
                                2L + pair.getKey().length() + pair.getValue().length())
                        .sum();
        return payload.length + 3 * text + FIXED_BYTES;
    }

    boolean isExpired(long nowNs) {
        return expiresNs != NEVER && expiresNs - nowNs <= 0;
    }

    MqttMessage message(int qos, long nowNs) {
        MqttProperties properties = new MqttProperties();
        List<UserProperty> user = new ArrayList<>();
        new TreeMap<>(attributes).forEach((key, value) -> user.add(new UserProperty(safe(key), safe(value))));
        if (expiresNs != NEVER) {
            long leftMs = Math.max(1, (expiresNs - nowNs) / MS);
            properties.setMessageExpiryInterval((leftMs + 999) / 1000);
            user.add(new UserProperty(EXPIRY_MS, Long.toString(leftMs)));
        }
        properties.setUserProperties(user);
        properties.setContentType(json ? "application/json" : "application/octet-stream");
        return new MqttMessage(payload, qos, false, properties);
    }

    private static String safe(String text) {
        return text.codePoints()
                .mapToObj(codePoint -> Topics.isUnsafe(codePoint) ? "?" : Character.toString(codePoint))
                .collect(Collectors.joining());
    }
}
