package dev.cantus.transport.virtual;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;

/** A transmit buffer of a controller: holds one frame from its offer until its sender has been told of its end. */
final class Mailbox {
    private final CanFrame frame = new CanFrame();
    private int token;
    private long arbitrationField;
    private long durationNs;
    private long sequence;
    private long endNs;
    private boolean lastAttempt;
    private boolean dropped;

    void load(CanFrame offered, int token) {
        frame.copyFrom(offered);
        this.token = token;
        // As on the wire: 11 bits, RTR or SRR, the bit by which a base frame beats an extended one, 18 more, and RTR.
        long id = frame.id();
        int remote = frame.remote() ? 1 : 0;
        arbitrationField = frame.extended()
                ? (id >>> 18) << 21 | 0b11 << 19 | (id & 0x3FFFF) << 1 | remote
                : id << 21 | remote << 20;
        durationNs = 0;
        sequence = Long.MAX_VALUE;
        lastAttempt = false;
        dropped = false;
    }

    CanFrame frame() {
        return frame;
    }

    int token() {
        return token;
    }

    /** The lower wins, because a dominant bit is a 0. */
    long arbitrationField() {
        return arbitrationField;
    }

    long durationNs(BitTiming timing) {
        if (durationNs == 0) {
            durationNs = timing.exactNs(frame);
        }
        return durationNs;
    }

    void sent(long sequence, long endNs) {
        this.sequence = sequence;
        this.endNs = endNs;
    }

    /** The frame was aborted on the wire, so it is not sent again if it fails. */
    void makeLastAttempt() {
        lastAttempt = true;
    }

    boolean isLastAttempt() {
        return lastAttempt;
    }

    /** The controller has given the frame up, at this place in the history. */
    void drop(long sequence) {
        this.sequence = sequence;
        dropped = true;
    }

    boolean isDropped() {
        return dropped;
    }

    /** Returns the frame's place in the history, which is beyond its end until the frame has been sent. */
    long sequence() {
        return sequence;
    }

    long endNs() {
        return endNs;
    }
}
