package dev.cantus.node.spi;

import java.time.Duration;

/** A publisher's or a subscriber's hold on a subject. It is for any thread. */
public interface Endpoint extends AutoCloseable {

    String subject();

    EndpointStatus status();

    LossCounters losses();

    /** Counts a loss, here and for the node. */
    void count(Loss loss, long count);

    /** Waits until the endpoint is no longer waiting for the master, and returns its status then or at the timeout. */
    EndpointStatus awaitVerdict(Duration timeout) throws InterruptedException;

    /** Closes it, and gives up its reservation. */
    @Override
    void close();

    /**
     * Closes this endpoint.
     *
     * @param giveUp false to leave a sender's reservation with the master, for a successor to announce again
     */
    void close(boolean giveUp);
}
