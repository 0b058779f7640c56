package dev.cantus.node.cycle;

import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;

/** When a node may offer asynchronous frames, and how many. */
public interface AsynchronousWindow {
    BusParameters bus();

    /** Returns false where {@link #cutoffNs} has passed for every frame. */
    boolean isOpen();

    /** Returns the instant from which a source's frames must stay out of the controller. */
    long cutoffNs(FrameSource source, int priority);

    /** Returns whether a node whose frames cannot be aborted may offer one that is not hard. */
    boolean mayContend(int node);
}
