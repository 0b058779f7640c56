package dev.cantus.node.spi;

import org.jspecify.annotations.Nullable;

/**
 * Hears the news of one endpoint, on the delivery thread. That thread serves the whole bus, so a listener is Cantus's
 * own code, which never blocks and passes the news on to the application's. With a {@link HardInbox}, it hears hard events,
 * missing instances and releases on that one's thread instead.
 */
public interface EndpointListener {
    /**
     * Takes an endpoint's hard events and releases straight from the bus thread, past the delivery thread and all that may keep
     * that busy. Running one calls the endpoint's listener.
     */
    interface HardInbox {
        /** Returns false if it has no room. It neither blocks nor allocates. */
        boolean offer(Runnable delivery);
    }

    /** It is asked once, as the endpoint opens. */
    default @Nullable HardInbox hardInbox() {
        return null;
    }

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
    default void onRelease(long releaseNs) {}
}
