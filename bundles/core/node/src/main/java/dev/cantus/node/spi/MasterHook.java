package dev.cantus.node.spi;

import dev.cantus.can.CanFrame;

/** How a master runs on a node: the node calls it on the bus thread, beside its own traffic. */
public interface MasterHook {

    /** Sees each frame with 29 bits, the node's own too. */
    void onFrame(CanFrame frame, long endNs, boolean own);

    /** The node has acted on a trigger, which is the first whole one of this cycle. */
    void onTrigger(CycleClock clock, long endNs);

    /** Does what cannot wait for the node to begin its new cycle. */
    default void workFirst(long nowNs) {}

    /** Does what is due, before the node sends, and returns when more will be. */
    long work(long nowNs);
}
