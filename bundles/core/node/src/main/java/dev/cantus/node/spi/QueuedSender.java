package dev.cantus.node.spi;

import java.nio.ByteBuffer;
import java.util.Map;

/** The sender of a sporadic, soft or bulk stream, whose events wait in a bounded queue. */
public interface QueuedSender extends Sender {
    /** Stands for the channel's own deadline or expiry. */
    long AS_ANNOUNCED = -1;

    /** Returns how many events it has taken. */
    long taken();

    /** Returns how many events are waiting to be sent. */
    int waiting();

    /** Takes a soft event with a deadline and an expiry of its own, counted from now. */
    Result send(ByteBuffer payload, Map<String, String> attributes, long deadlineNs, long expiryNs);
}
