package dev.cantus.api.devices;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One frame, decoded. It never changes, and may be kept.
 *
 * <p>A signal is absent if its multiplexer selects others, or if the frame is too short for it. To ask for its value
 * then is a NoSuchElementException. A name that the message does not have is an IllegalArgumentException.
 */
@ProviderType
public interface Signals {
    /** Returns the name of the message. */
    String message();

    /** Returns the names of the signals that are present, in the order of the file. */
    List<String> names();

    /** Returns whether a signal is present. */
    boolean has(String signal);

    /** Returns a signal's physical value, even if that is outside its range. */
    double value(String signal);

    /**
     * Returns a signal's exact value before scaling. For an unsigned signal of 64 bits the long is unsigned too, and for
     * a floating-point signal it holds the IEEE 754 bits.
     *
     * @throws ArithmeticException if the signal is longer than 64 bits, and a long cannot hold its value
     */
    long raw(String signal);

    /** Returns what the signal's value table calls its value, if anything. */
    Optional<String> label(String signal);

    /** Returns how long ago the frame came off the wire. */
    Duration age();
}
