package dev.cantus.node.sms;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Identifier;
import java.util.Arrays;

/**
 * Measures how long the wire stands idle between two hard frames that the node had handed over together. Timestamps jitter, and a
 * frame that the node does not hear may come between, so it takes most of a batch of samples to count as longer than declared.
 */
public final class GapMeter {
    private static final int BATCH = 64;
    private static final int MARGIN_BITS = 20;
    private static final int NONE = -1;

    private final BitTiming timing;
    private final long allowedNs;
    private final long[] gapsNs = new long[BATCH];
    private int samples;
    private int lastPriority = NONE;
    private long lastEndNs;
    private volatile long excessiveNs;

    GapMeter(BitTiming timing, long pauseNs) {
        this.timing = timing;
        this.allowedNs = pauseNs + timing.bitsNs(MARGIN_BITS);
    }

    /** From any thread: returns the usual gap if it is longer than the node has declared, and otherwise 0. */
    public long excessiveNs() {
        return excessiveNs;
    }

    /** With {@code moreWait}, the controller's queue already has the next frame. */
    void onSent(CanFrame frame, long endNs, boolean moreWait) {
        int priority = Identifier.priority(frame.id());
        if (priority == lastPriority) {
            add(endNs - lastEndNs - timing.exactNs(frame));
        }
        lastPriority = moreWait ? priority : NONE;
        lastEndNs = endNs;
    }

    /** The frame that was next has not been sent. */
    void onFailure() {
        lastPriority = NONE;
    }

    private void add(long gapNs) {
        gapsNs[samples++] = gapNs;
        if (samples == BATCH) {
            samples = 0;
            Arrays.sort(gapsNs);
            excessiveNs = gapsNs[BATCH / 4] > allowedNs ? gapsNs[BATCH / 4] : 0;
        }
    }
}
