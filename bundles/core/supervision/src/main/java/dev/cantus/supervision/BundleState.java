package dev.cantus.supervision;

import java.util.Comparator;
import java.util.stream.Stream;

/**
 * How a bundle is doing.
 *
 * @param reason why it does not simply run, on one line; or an empty text
 */
public record BundleState(Kind kind, String reason) {
    public static final BundleState RUNNING = new BundleState(Kind.RUNNING, "");

    /** The worst comes last. */
    public enum Kind {
        RUNNING,
        /** It lacks a bus, a service or a configuration, which may take any time to come. */
        WAITING,
        /** It is known soon whether it runs. */
        STARTING,
        /** An operator has stopped it. */
        STOPPED,
        /** It has failed, and the gateway does its work in another way. */
        SET_ASIDE,
        FAILED
    }

    public static BundleState worstOf(Stream<BundleState> states) {
        return states.max(Comparator.comparing(BundleState::kind)).orElse(RUNNING);
    }

    public static BundleState waiting(String reason) {
        return new BundleState(Kind.WAITING, reason);
    }

    public static BundleState starting(String reason) {
        return new BundleState(Kind.STARTING, reason);
    }

    public static BundleState failed(String reason) {
        return new BundleState(Kind.FAILED, reason);
    }

    public boolean hasFailed() {
        return kind == Kind.FAILED || kind == Kind.SET_ASIDE;
    }
}
