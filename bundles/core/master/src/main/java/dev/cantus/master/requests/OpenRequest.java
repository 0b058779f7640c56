package dev.cantus.master.requests;

import dev.cantus.protocol.Request;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A node's request, from its arrival until its answer has been sent. */
final class OpenRequest {
    final int node;
    final int id;

    /** Null if it is malformed. */
    final @Nullable Request request;

    /** Its group has been refused, so it gets a verdict of its own. */
    boolean ungrouped;

    /** For a hello: whether the streams that the node had have just been found not to fit with its new controller. */
    boolean streamsDoNotFit;

    /** The number that {@link ControlQueues#post} has given its answer, or 0. */
    long answer;

    OpenRequest(int node, int id, @Nullable Request request) {
        this.node = node;
        this.id = id;
        this.request = request;
    }

    boolean repeats(OpenRequest other) {
        return id == other.id && Objects.equals(request, other.request);
    }
}
