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

    /** Returns how many frames that are not hard a node may now have in a controller that cannot abort them. */
    int share(int node, long nowNs);
}
