package dev.cantus.api.devices;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One message, decoded. It never changes, and may be kept.
 *
 * <p>A signal is absent if its multiplexer selects others, or if the frame is too short for it. To ask for its value
 * then is a NoSuchElementException. A name that the message does not have is an IllegalArgumentException.
 */
@ProviderType
public interface Signals {
    /**
     * What a sender says of a signal.
     *
     * @since 1.1
     */
    enum Quality {
        /** It is a measurement. */
        VALID,
        /** The sender does not have it. */
        NOT_AVAILABLE,
        /** The sender has failed to measure it. */
        ERROR,
        /** It is a measurement, but beyond the range that the file gives. */
        OUT_OF_RANGE
    }

    /** Returns the name of the message. */
    String message();

    /** Returns the names of the signals that are present, in the order of the file. */
    List<String> names();

    /** Returns whether a signal is present. */
    boolean has(String signal);

    /** Returns a signal's physical value, even if that is outside its range. It is NaN if the {@link #quality} says that there is none. */
    double value(String signal);

    /**
     * Returns a signal's exact value before scaling. For an unsigned signal of 64 bits the long is unsigned too, and for
     * a floating-point signal it holds the IEEE 754 bits.
     *
     * @throws ArithmeticException if the signal is longer than 64 bits, and a long cannot hold its value
     */
    long raw(String signal);

    /**
     * Returns a signal's physical value without rounding: a BigDecimal for an integer signal, and otherwise as {@link #value}.
     *
     * @since 1.1
     */
    default Number exactValue(String signal) {
        return value(signal);
    }

    /**
     * Returns whether a signal is a measurement. Outside J1939 and NMEA 2000, every signal is valid.
     *
     * @since 1.1
     */
    default Quality quality(String signal) {
        return Quality.VALID;
    }

    /**
     * Returns the address of its sender, if it is a parameter group.
     *
     * @since 1.1
     */
    default OptionalInt source() {
        return OptionalInt.empty();
    }

    /**
     * Returns the address that it was sent to, which is 255 for everyone, if it is a parameter group.
     *
     * @since 1.1
     */
    default OptionalInt destination() {
        return OptionalInt.empty();
    }

    /** Returns what the signal's value table calls its value, if anything. */
    Optional<String> label(String signal);

    /** Returns how long ago the frame came off the wire. */
    Duration age();
}
