package dev.cantus.network.j1939;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Whether a value of a parameter group is a measurement. The highest raw values of a signal say that there is none. */
public enum Validity {
    VALID,
    NOT_AVAILABLE,
    ERROR,
    /** It is a measurement, but beyond the range that the file gives. */
    OUT_OF_RANGE;

    private static final Pattern MEANS_NOT_AVAILABLE =
            Pattern.compile("(?i).*(not.?avail|unavail|no.?action|don.?t.?care).*|s?n/?a");
    private static final Pattern MEANS_ERROR = Pattern.compile("(?i).*error.*");

    /** A file can give the highest values a meaning of their own, by a label or, but for a state of two bits, by its range. */
    public static Validity of(SignalValue value, J1939Id id) {
        Signal signal = value.signal();
        boolean ranged = signal.min() < signal.max();
        boolean inRange = value.isInRange();
        Validity reserved = signal.multiplexer() ? VALID : reserved(value, id.isNmea2000());
        Optional<String> label = value.label();
        if (reserved != VALID && label.isPresent()) {
            return MEANS_NOT_AVAILABLE.matcher(label.get()).matches()
                    ? NOT_AVAILABLE
                    : MEANS_ERROR.matcher(label.get()).matches() ? ERROR : VALID;
        }
        if (reserved != VALID && (!ranged || !inRange || signal.length() == 2)) {
            return reserved;
        }
        return !inRange && label.isEmpty() ? OUT_OF_RANGE : VALID;
    }

    public boolean isMeasurement() {
        return this == VALID || this == OUT_OF_RANGE;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    /** J1939 reserves values by the highest byte of a signal with no sign. NMEA 2000 reserves the very highest values, with a sign or none. */
    private static Validity reserved(SignalValue value, boolean nmea) {
        Signal signal = value.signal();
        boolean signed = signal.type() == Signal.Type.SIGNED;
        if (signal.length() < 2 || (signal.type() != Signal.Type.UNSIGNED && !(signed && nmea))) {
            return VALID;
        }
        int ignoredBits = nmea ? 0 : Math.max(0, signal.length() - Byte.SIZE);
        BigInteger belowTop = BigInteger.ONE
                .shiftLeft(signal.length() - (signed ? 1 : 0) - ignoredBits)
                .subtract(value.raw().shiftRight(ignoredBits));
        return belowTop.equals(BigInteger.ONE)
                ? NOT_AVAILABLE
                : belowTop.equals(BigInteger.TWO) && (!nmea || signal.length() >= 4) ? ERROR : VALID;
    }
}
