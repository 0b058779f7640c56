package dev.cantus.api.devices;

import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One kind of frame. It is only a description, and holds nothing; its subscriptions and its writer do. A subscriber
 * gets one {@link Fault.Missing} each time that a message with a cycle time falls silent.
 */
@ProviderType
public interface DeviceMessage {
    /** Returns its name, which is also the subject of its raw frames. */
    String name();

    /** Returns how often it is sent, or nothing for a message that is sent on events. */
    Optional<Duration> cycleTime();

    /** Returns the names of all its signals, in the order of the file. */
    List<String> signals();

    /**
     * Returns the unit of a signal's physical value, which may be an empty text.
     *
     * @throws IllegalArgumentException if there is no such signal
     */
    String unit(String signal);

    /** Has a handler called with every frame, of which 256 may wait. */
    Subscription subscribe(SignalHandler handler, FaultHandler faults);

    /** Keeps only the latest frame. */
    LatestSignals subscribeLatest(FaultHandler faults);

    /**
     * Takes the right to send this message, and returns at once. The writer is {@linkplain Fault.Refused refused} unless
     * the configuration says that the gateway sends the message, the bus can carry it, and it has no other writer.
     */
    SignalWriter writer(FaultHandler faults);
}
