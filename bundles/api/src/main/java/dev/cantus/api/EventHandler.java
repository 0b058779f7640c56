package dev.cantus.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Receives events, in order. Give one to {@link EventChannel#subscribe}, or register one as a service with a
 * {@link Subject}.
 */
@ConsumerType
@FunctionalInterface
public interface EventHandler {
    /** Handles one event. Whatever this throws comes back as a {@link Fault.HandlerFailed}, and the next event follows. */
    void onEvent(Event event) throws Exception;
}
