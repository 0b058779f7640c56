package dev.cantus.node.core;

import dev.cantus.protocol.StreamInfo;
import org.jspecify.annotations.Nullable;

/**
 * How far an endpoint has got with the master.
 *
 * @param reason why it was refused or is waiting again; otherwise an empty text
 * @param stream a ready sender's stream
 */
public record Status(State state, String reason, @Nullable StreamInfo stream) {
    static final Status NEW = new Status(State.WAITING, "", null);
    static final Status CLOSED = new Status(State.CLOSED, "", null);

    public enum State {
        WAITING,
        READY,
        REFUSED,
        CLOSED
    }
}
