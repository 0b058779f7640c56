package dev.cantus.transport.redundant;

import dev.cantus.can.CanFrame;
import java.util.BitSet;

/**
 * What one port knows of one medium. A medium that has missed frames may still deliver them, late, from a controller
 * that could not abort them; so it is not believed on those frames until it has kept up for a while.
 *
 * <p>While it is recovering it is sent on, but what comes on it alone is discarded.
 */
final class MediumHealth {
    /** From the best to the worst. */
    enum State {
        UP,
        RECOVERING,
        CUT
    }

    private static final int MISSES_OF_A_CUT = 3;
    private static final int FINGERPRINT_BITS = 16;

    private final long settleNs;
    private final BitSet missed = new BitSet(1 << FINGERPRINT_BITS);
    private long heardNs = Long.MIN_VALUE;
    private long settledNs;
    private int missesInARow;
    private boolean stalled;
    private volatile State state = State.UP;

    MediumHealth(long settleNs) {
        this.settleNs = settleNs;
    }

    /** For any thread. */
    State state() {
        return state;
    }

    boolean isUp() {
        return state == State.UP;
    }

    /** Returns whether its controller has stopped confirming frames. */
    boolean isStalled() {
        return stalled;
    }

    /** Returns whether a frame that only this medium has brought can be taken for new. */
    boolean vouchesFor(CanFrame frame) {
        return isUp() && !missed.get(fingerprint(frame));
    }

    void heard(long endNs) {
        heardNs = endNs;
        missesInARow = 0;
        if (state == State.CUT) {
            state = stalled ? State.CUT : State.RECOVERING;
            settledNs = endNs + settleNs;
        } else if (endNs > settledNs) {
            missed.clear();
            state = State.UP;
        }
    }

    void confirmed(long endNs) {
        stalled = false;
        heard(endNs);
    }

    /** The other medium brought this frame at that time, and this one has not. */
    void missed(CanFrame frame, long endNs) {
        missed.set(fingerprint(frame));
        settledNs = Math.max(endNs, heardNs) + settleNs;
        if (heardNs < endNs && ++missesInARow >= MISSES_OF_A_CUT) {
            state = State.CUT;
        }
    }

    /** Its controller has given a frame up, as one does that is bus-off. */
    void dropped() {
        if (++missesInARow >= MISSES_OF_A_CUT) {
            state = State.CUT;
        }
    }

    /** The other medium has sent a frame that this one has not. */
    void stall() {
        stalled = true;
        state = State.CUT;
    }

    private static int fingerprint(CanFrame frame) {
        int hash = frame.id();
        for (int i = 0; i < frame.length(); i++) {
            hash = 257 * hash + frame.data()[i];
        }
        return (hash * 0x9E3779B1) >>> (Integer.SIZE - FINGERPRINT_BITS);
    }
}
