package dev.cantus.node.spi;

/**
 * Hears the news of one endpoint, on the delivery thread. That thread serves the whole bus, so a listener is Cantus's
 * own code, which never blocks and passes the news on to the application's.
 */
public interface EndpointListener {
    default void onStatus(EndpointStatus status) {}

    /** A receiver has an event. */
    default void onMessage(BusEvent message) {}

    /**
     * Events were lost or late.
     *
     * @param publisher the number of the node whose events they were, or {@link Node#NO_NUMBER} if that is not known
     */
    default void onLoss(Loss loss, int publisher, long count) {}

    /** A receiver's periodic stream from this node has ended. */
    default void onWithdrawn(int publisher) {}

    /** A queued event of a sender has missed its deadline or expired. */
    default void onUnsent(Loss loss, BusEvent event) {}

    /** An instance of a periodic sender that asked to be told has been released. */
    default void onRelease() {}
}
