package dev.cantus.node.ams;

import java.nio.ByteBuffer;
import java.util.Map;

/** An event on its way from a publishing thread to the wire. Its sender reuses it, and its bytes where they are few. */
final class OutgoingEvent implements Runnable {
    private static final int KEPT_BYTES = 64 * 1024;
    private static final int SMALL_BYTES = 512;
    private static final byte[] NONE = {};

    private final SendQueue queue;

    byte[] bytes;
    int length;
    boolean enveloped;
    int payloadOffset;
    int payloadLength;
    Map<String, String> attributes = Map.of();
    long arrival;
    long publishedNs;
    long deadlineNs;
    long expiryNs;
    int frames;
    int framesSent;
    boolean reportedLate;

    OutgoingEvent(SendQueue queue, int roomBytes) {
        this.queue = queue;
        this.bytes = new byte[roomBytes];
    }

    /** Copies a payload in, leaving room for what goes around it. */
    void fill(ByteBuffer payload, int offset, int totalLength) {
        if (bytes.length < totalLength) {
            bytes = new byte[totalLength];
        }
        length = totalLength;
        payloadOffset = offset;
        payloadLength = payload.remaining();
        payload.get(payload.position(), bytes, offset, payloadLength);
        framesSent = 0;
        reportedLate = false;
    }

    /** Only the first few spare events keep much room, so that a burst leaves little memory taken. */
    void release(boolean amongFirst) {
        if (bytes.length > (amongFirst ? KEPT_BYTES : SMALL_BYTES)) {
            bytes = NONE;
        }
    }

    /** On the bus thread. */
    @Override
    public void run() {
        queue.add(this);
    }
}
