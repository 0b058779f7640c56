package dev.cantus.api.devices;

import dev.cantus.api.Fault;
import org.osgi.annotation.versioning.ConsumerType;

/** Receives the frames of one message, in order. */
@ConsumerType
@FunctionalInterface
public interface SignalHandler {
    /** Handles one frame. Whatever this throws comes back as a {@link Fault.HandlerFailed}, and the next frame follows. */
    void onSignals(Signals signals) throws Exception;
}
