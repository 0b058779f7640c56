package dev.cantus.protocol;

import java.util.Optional;

/** What became of a request to the master. */
public sealed interface Answer {

    record Granted() implements Answer {}

    static Answer granted() {
        return new Granted();
    }

    /** The reason is meant for the user. */
    record Refused(String reason) implements Answer {}

    /** Returns the reason, if it was refused. */
    default Optional<String> refusal() {
        return this instanceof Refused refused ? Optional.of(refused.reason()) : Optional.empty();
    }
}
