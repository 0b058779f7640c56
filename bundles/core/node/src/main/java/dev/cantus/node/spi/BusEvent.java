package dev.cantus.node.spi;

import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.util.Map;

/**
 * An event as it has crossed the bus, whole.
 *
 * @param payload read-only and shared: read it through a duplicate
 * @param layout its stream's fields as the wire has them, or an empty text
 * @param fresh the refreshness bit of a periodic event, and true for any other
 * @param timeNs when its last frame ended on the wire; for an unsent event, when it was published
 * @param latencyNs for a periodic event, from its release to the end of its frame
 * @param expiryNs that of its soft stream, or {@link Terms.Soft#NO_EXPIRY}
 * @param dueNs when a hard event was to be delivered, or {@link #NOT_HARD}
 */
public record BusEvent(
        String subject,
        int publisher,
        ByteBuffer payload,
        Map<String, String> attributes,
        String layout,
        boolean fresh,
        long timeNs,
        long latencyNs,
        long expiryNs,
        long dueNs) {
    public static final long NOT_HARD = Long.MIN_VALUE;

    public BusEvent(
            String subject,
            int publisher,
            ByteBuffer payload,
            Map<String, String> attributes,
            String layout,
            boolean fresh,
            long timeNs,
            long latencyNs,
            long expiryNs) {
        this(subject, publisher, payload, attributes, layout, fresh, timeNs, latencyNs, expiryNs, NOT_HARD);
    }

    public static long expiryOf(Terms terms) {
        return terms instanceof Terms.Soft soft ? soft.expiryNs() : Terms.Soft.NO_EXPIRY;
    }

    public byte[] copyPayload() {
        byte[] bytes = new byte[payload.remaining()];
        payload.get(payload.position(), bytes);
        return bytes;
    }
}
