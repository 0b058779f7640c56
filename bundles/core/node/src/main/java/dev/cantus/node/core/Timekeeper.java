package dev.cantus.node.core;

import dev.cantus.can.CanFrame;

/** Decides when a node's frames may go on a bus with no master, and says so to its {@link Slots}. It runs on the bus thread. */
public interface Timekeeper {
    FixedPlan plan();

    /** Takes charge of a node. */
    void start(Slots slots, long nowNs);

    /** Sees each of Cantus's frames, the node's own too, before the subscribers do. */
    void onFrame(CanFrame frame, long endNs);

    /** Does what is due, and returns when more will be. */
    long work(long nowNs);
}
