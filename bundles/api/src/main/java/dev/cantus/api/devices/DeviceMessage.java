package dev.cantus.api.devices;

import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Outcome;
import dev.cantus.api.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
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
     * Returns its parameter group number, if it is a message of J1939 or NMEA 2000.
     *
     * @since 1.1
     */
    default OptionalInt pgn() {
        return OptionalInt.empty();
    }

    /**
     * Returns this parameter group as one address sends it. Its subscribers hear no other source, and learn of that one's silence. Its
     * {@link #request} goes to that address.
     *
     * @throws IllegalArgumentException unless the address is from 0 to 253
     * @throws IllegalStateException if this is no parameter group
     * @since 1.1
     */
    default DeviceMessage from(int source) {
        throw new IllegalStateException(name() + " is no parameter group");
    }

    /**
     * Asks the devices to send this parameter group. The answers go to its subscribers.
     *
     * @throws IllegalStateException if this is no parameter group, or the bus is listen-only
     * @since 1.1
     */
    default Outcome request() {
        throw new IllegalStateException(name() + " is no parameter group");
    }

    /**
     * Takes the right to send this message, and returns at once. The writer is {@linkplain Fault.Refused refused} unless
     * the configuration says that the gateway sends the message, the bus can carry it, and it has no other writer. A multiplexed message can have a
     * writer for each page, and they take turns.
     */
    SignalWriter writer(FaultHandler faults);
}
