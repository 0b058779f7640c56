package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.ChannelClass;
import org.jspecify.annotations.Nullable;

/** A subscriber's endpoint. */
public final class Receiver extends Endpoint {
    private final @Nullable ChannelClass expected;
    private final boolean onArrival;

    Receiver(Node node, String subject, @Nullable ChannelClass expected, boolean onArrival, EndpointListener listener) {
        super(node, subject, listener);
        this.expected = expected;
        this.onArrival = onArrival;
    }

    boolean onArrival() {
        return onArrival;
    }

    boolean takes(ChannelClass published) {
        return expected == null || expected == published;
    }

    boolean isListening() {
        return !isClosed() && status().state() != Status.State.REFUSED;
    }

    @Override
    void attach() {
        node.directory().add(this);
    }

    @Override
    void detach(boolean giveUp) {
        node.directory().remove(this);
    }

    /** The subject has its tag, and is published in this class or by nobody yet. */
    void bound(@Nullable ChannelClass published) {
        if (published != null && !takes(published)) {
            refuse("it is published as " + published.label() + ", not "
                    + requireNonNull(expected).label());
        } else {
            setStatus(Status.State.READY, "", null);
        }
    }

    void refuse(String reason) {
        setStatus(Status.State.REFUSED, reason, null);
    }

    void suspend(String reason) {
        setStatus(Status.State.WAITING, reason, null);
    }
}
