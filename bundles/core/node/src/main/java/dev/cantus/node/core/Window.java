package dev.cantus.node.core;

import dev.cantus.protocol.BusParameters;

/** When a node may offer asynchronous frames, and how many. */
interface Window {
    BusParameters bus();

    /** Returns false where {@link #cutoffNs} has passed for every frame. */
    boolean isOpen();

    /** Returns the instant from which an outlet's frames must stay out of the controller. */
    long cutoffNs(Outlet outlet, int priority);

    /** Returns whether a node whose frames cannot be aborted may offer one that is not hard. */
    boolean mayContend(int node);
}
