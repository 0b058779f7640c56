package dev.cantus.node.core;

import dev.cantus.can.CanFrame;

/** A duty that a node takes on beside its own traffic, such as the master's. It runs on the bus thread. */
public interface Role {

    /** Sees each frame with 29 bits, the node's own too. */
    void onFrame(CanFrame frame, long endNs);

    /** The node has acted on a trigger, which is the first whole one of this cycle. */
    void onTrigger(CycleClock clock, long endNs);

    /** Does what cannot wait for the node to begin its new cycle. */
    default void workFirst(long nowNs) {}

    /** Does what is due, before the node sends, and returns when more will be. */
    long work(long nowNs);
}
