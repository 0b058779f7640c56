package dev.cantus.node.spi;

import dev.cantus.can.CanTransport;
import dev.cantus.support.metrics.HostLateness;
import dev.cantus.support.thread.ThreadTuning;

/**
 * This gateway's node on one bus, as a service for the master, the channels and the shell. It has the service property
 * {@value dev.cantus.can.CanTransport#BUS}.
 */
public interface BusNode {
    String bus();

    CanTransport transport();

    NodeFacade facade();

    /** Returns how the bus thread is asked to keep time. */
    ThreadTuning tuning();

    /** Returns how late the bus thread has woken. */
    HostLateness lateness();

    /** Puts a further node on the same bus and thread, for as long as this one runs. */
    NodeFacade addNode(String name);
}
