package dev.cantus.node.spi;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.trigger.Trigger;

/** A node's view of the elementary cycles. It is for the bus thread. */
public interface CycleClock {

    BusParameters bus();

    int epoch();

    long cycle();

    long startNs(long ofCycle);

    /** Returns whether this cycle's trigger has come. Without it a node sends nothing. */
    boolean triggered();

    /** Returns this cycle's trigger, which means something only while {@link #triggered()}. */
    Trigger trigger();
}
