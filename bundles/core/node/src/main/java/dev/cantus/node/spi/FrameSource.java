package dev.cantus.node.spi;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;

/**
 * A sequence of frames that waits for the asynchronous window. The AMS takes frames from its front without
 * removing them, since it may have to withdraw them again: a parameter {@code ahead} counts the frames before the one that is meant.
 */
public abstract class FrameSource {
    /** Where frames wait for the asynchronous window: the node's AMS. */
    public interface Sink {
        /** Takes note that a source has frames waiting. */
        void add(FrameSource source);
    }

    private int inController;
    private boolean listed;

    /** Returns how many of its frames are in the controller. */
    public final int inController() {
        return inController;
    }

    /** For the node: one more of its frames is in the controller. */
    public final void onEntered() {
        inController++;
    }

    /** For the node: one of its frames has left the controller, sent or not. */
    public final void onLeft() {
        inController--;
    }

    /** For the node: says whether the AMS lists it, and returns whether that is a change. */
    public final boolean setListed(boolean now) {
        boolean changed = listed != now;
        listed = now;
        return changed;
    }

    /** Returns the priority of its frames now. */
    public abstract int priority(long nowNs);

    /** Returns the longest that any of its frames takes. */
    public abstract long frameNs(BusParameters bus);

    /** Returns whether it has a frame to go behind so many. */
    public abstract boolean has(int ahead);

    /** Writes the frame that goes behind so many. */
    public abstract void write(int ahead, int priority, BusParameters bus, CanFrame frame);

    /** Its first frame has been sent. */
    public abstract void sent(long endNs);

    /** Returns the place of that frame among those of equal priority: the lower goes first. */
    public long order(int ahead) {
        return 0;
    }

    /** Its first frame will never be confirmed. It is sent again, unless this removes it. */
    public void dropped() {}

    /** Returns whether it wants back the frames that the AMS holds. */
    public boolean recalls(long nowNs) {
        return !has(0);
    }

    /** Looks after its deadlines, and returns when it must again. */
    public long review(long nowNs) {
        return CanPort.NEVER;
    }

    /** Returns whether it has nothing waiting, and can be left alone until it is added again. */
    public boolean isEmpty() {
        return !has(0);
    }
}
