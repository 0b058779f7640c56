package dev.cantus.node.spi;

import dev.cantus.protocol.StreamInfo;
import org.jspecify.annotations.Nullable;

/**
 * How far an endpoint has got with the master.
 *
 * @param reason why it was refused or is waiting again; otherwise an empty text
 * @param stream a ready sender's stream; for a ready receiver, one of those that it takes, if there is any
 */
public record EndpointStatus(
        State state, String reason, @Nullable StreamInfo stream) {
    public static final EndpointStatus NEW = new EndpointStatus(State.WAITING, "", null);
    public static final EndpointStatus CLOSED = new EndpointStatus(State.CLOSED, "", null);

    public enum State {
        WAITING,
        READY,
        REFUSED,
        CLOSED
    }
}
