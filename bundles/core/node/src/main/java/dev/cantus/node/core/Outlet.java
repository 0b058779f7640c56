package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;

/**
 * A sequence of frames that waits for the asynchronous window. The {@link Ams} takes frames from its front without
 * removing them, since it may have to withdraw them again: {@code ahead} counts those that it holds.
 */
public abstract class Outlet {
    int ahead;
    boolean listed;

    /** Returns the priority of its frames now. */
    protected abstract int priority(long nowNs);

    /** Returns the longest that any of its frames takes. */
    protected abstract long frameNs(BusParameters bus);

    /** Returns whether it has a frame to go behind so many. */
    protected abstract boolean has(int ahead);

    /** Writes the frame that goes behind so many. */
    protected abstract void write(int ahead, int priority, BusParameters bus, CanFrame frame);

    /** Its first frame has been sent. */
    protected abstract void sent(long endNs);

    /** Returns the place of that frame among those of equal priority: the lower goes first. */
    protected long order(int ahead) {
        return 0;
    }

    /** Its first frame will never be confirmed. It is sent again, unless this removes it. */
    protected void dropped() {}

    /** Returns whether it wants back the frames that the AMS holds. */
    protected boolean recalls(long nowNs) {
        return !has(0);
    }

    /** Looks after its deadlines, and returns when it must again. */
    protected long review(long nowNs) {
        return CanPort.NEVER;
    }

    /** Returns whether it has nothing waiting, and can be left alone until it is added again. */
    protected boolean isEmpty() {
        return !has(0);
    }
}
