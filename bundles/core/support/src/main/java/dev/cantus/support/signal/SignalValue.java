package dev.cantus.support.signal;

import dev.cantus.support.text.Spelling;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Map;
import java.util.Optional;

/**
 * A value that a signal can carry. Integers are scaled in decimal, so none loses a digit and 3 * 0.1 is 0.3. The
 * factories throw IllegalArgumentException for a value that is out of range.
 *
 * @param raw the integer in the frame, with its sign; for a floating-point signal, its bits
 */
public record SignalValue(Signal signal, BigInteger raw) {
    /** Beyond so many digits, a number is written with an exponent. */
    private static final int PLAIN_DIGITS = 24;

    /** Beyond this exponent, a number is nothing that a double or a frame could hold, and costly to round. */
    private static final int MAX_EXPONENT = 1100;

    /** Reads a signal from a payload that holds all its bits. */
    public static SignalValue read(Signal signal, byte[] payload) {
        byte[] magnitude = new byte[(signal.length() + 7) / 8];
        for (int weight = 0; weight < signal.length(); weight++) {
            int bit = signal.bitOfWeight(weight);
            magnitude[magnitude.length - 1 - weight / 8] |=
                    (byte) (((payload[bit / 8] >> (bit % 8)) & 1) << (weight % 8));
        }
        BigInteger raw = new BigInteger(1, magnitude);
        boolean negative = isSigned(signal) && raw.testBit(signal.length() - 1);
        return new SignalValue(signal, negative ? raw.subtract(BigInteger.ONE.shiftLeft(signal.length())) : raw);
    }

    /** Returns the value with these bits, whatever the signal's physical range. */
    public static SignalValue ofRaw(Signal signal, BigInteger raw) {
        if (!holds(signal, raw)) {
            throw new IllegalArgumentException("the raw value %s does not fit in the %d %s bits of %s"
                    .formatted(raw, signal.length(), isSigned(signal) ? "signed" : "unsigned", signal.name()));
        }
        return new SignalValue(signal, raw);
    }

    /** As {@link #ofRaw(Signal, BigInteger)}; where the signal has 64 bits and no sign, the long has none either. */
    public static SignalValue ofRaw(Signal signal, long raw) {
        boolean unsigned = signal.length() == Long.SIZE && !isSigned(signal);
        return ofRaw(signal, unsigned ? new BigInteger(Long.toUnsignedString(raw)) : BigInteger.valueOf(raw));
    }

    /** Returns the value that is this number before scaling, if the signal can carry that. */
    public static Optional<SignalValue> ofUnscaled(Signal signal, BigDecimal unscaled) {
        BigInteger raw = unscaled.toBigInteger();
        return isFloating(signal)
                ? Optional.of(floating(signal, unscaled.doubleValue()))
                : holds(signal, raw) ? Optional.of(new SignalValue(signal, raw)) : Optional.empty();
    }

    /** Returns the first value that has this label. It may be outside the physical range, as "not available" often is. */
    public static SignalValue ofLabel(Signal signal, String label) {
        for (Map.Entry<Long, String> entry : signal.labels().entrySet()) {
            if (entry.getValue().equals(label)) {
                return isFloating(signal) ? floating(signal, entry.getKey()) : ofRaw(signal, entry.getKey());
            }
        }
        throw new IllegalArgumentException(signal.name() + ": "
                + Spelling.unknown("label", label, signal.labels().values()));
    }

    /** Returns the value nearest to a physical one. Only a floating-point signal with no range takes NaN or infinity. */
    public static SignalValue ofPhysical(Signal signal, double physical) {
        if (Double.isFinite(physical)) {
            // The shortest decimal of a large whole number is not that number.
            boolean whole = physical == Math.rint(physical) && Math.abs(physical) <= 0x1p64;
            return ofPhysical(signal, whole ? new BigDecimal(physical) : BigDecimal.valueOf(physical));
        }
        if (!isFloating(signal) || hasRange(signal)) {
            throw new IllegalArgumentException(signal.name() + " cannot be " + physical);
        }
        return floating(signal, (physical - signal.offset()) / signal.factor());
    }

    /** Returns the value nearest to a physical one. */
    public static SignalValue ofPhysical(Signal signal, BigDecimal physical) {
        double nearly = physical.doubleValue();
        if (hasRange(signal) && (nearly < signal.min() || nearly > signal.max())) {
            throw outOfRange(signal, physical, number(signal.min()), number(signal.max()));
        }
        if (!isScalable(signal) || Math.abs((long) physical.scale()) > MAX_EXPONENT) {
            throw new IllegalArgumentException(signal.name() + " cannot be scaled to " + physical);
        }
        if (isFloating(signal)) {
            SignalValue value = floating(signal, (nearly - signal.offset()) / signal.factor());
            if (!Double.isFinite(value.unscaled())) {
                throw new IllegalArgumentException(text(physical) + " is too large for " + signal.name());
            }
            return value;
        }
        BigInteger raw = physical.subtract(BigDecimal.valueOf(signal.offset()))
                .divide(BigDecimal.valueOf(signal.factor()), 0, RoundingMode.HALF_EVEN)
                .toBigInteger();
        if (!holds(signal, raw)) {
            BigInteger count = BigInteger.ONE.shiftLeft(signal.length());
            BigInteger least = isSigned(signal) ? count.shiftRight(1).negate() : BigInteger.ZERO;
            BigDecimal one = scaled(signal, least);
            BigDecimal other = scaled(signal, least.add(count).subtract(BigInteger.ONE));
            throw outOfRange(signal, physical, text(one.min(other)), text(one.max(other)));
        }
        return new SignalValue(signal, raw);
    }

    /** Returns whether it lies within the signal's range, if that has one. Files round the ends of a range, so half a step beyond counts. */
    public boolean isInRange() {
        double physical = physical().doubleValue();
        double slack = isFloating(signal) ? 0 : Math.abs(signal.factor()) / 2;
        return !hasRange(signal) || (physical >= signal.min() - slack && physical <= signal.max() + slack);
    }

    public void write(byte[] payload) {
        for (int weight = 0; weight < signal.length(); weight++) {
            signal.writeBit(weight, raw.testBit(weight), payload);
        }
    }

    /** Returns the physical value: an exact BigDecimal for an integer signal, and otherwise a Double. */
    public Number physical() {
        if (isFloating(signal) || !Double.isFinite(signal.factor()) || !Double.isFinite(signal.offset())) {
            return unscaled() * signal.factor() + signal.offset();
        }
        return new BigDecimal(text(scaled(signal, raw)));
    }

    /** Returns what the signal's value table calls this value. */
    public Optional<String> label() {
        boolean whole = isFloating(signal) ? unscaled() == (double) (long) unscaled() : raw.bitLength() <= Long.SIZE;
        long key = isFloating(signal) ? (long) unscaled() : raw.longValue();
        return whole ? Optional.ofNullable(signal.labels().get(key)) : Optional.empty();
    }

    /** Returns it as a person reads it: {@code Speed=12.5 km/h}, or {@code Gear=3 (Drive)}. */
    @Override
    public String toString() {
        Number physical = physical();
        return signal.name() + "=" + (physical instanceof BigDecimal exact ? text(exact) : physical)
                + label().map(label -> " (" + label + ")").orElse(signal.unit().isBlank() ? "" : " " + signal.unit());
    }

    private double unscaled() {
        return switch (signal.type()) {
            case FLOAT -> Float.intBitsToFloat(raw.intValue());
            case DOUBLE -> Double.longBitsToDouble(raw.longValue());
            case SIGNED, UNSIGNED -> raw.doubleValue();
        };
    }

    private static SignalValue floating(Signal signal, double unscaled) {
        return ofRaw(
                signal,
                signal.type() == Signal.Type.FLOAT
                        ? Integer.toUnsignedLong(Float.floatToIntBits((float) unscaled))
                        : Double.doubleToLongBits(unscaled));
    }

    private static BigDecimal scaled(Signal signal, BigInteger raw) {
        return new BigDecimal(raw)
                .multiply(BigDecimal.valueOf(signal.factor()))
                .add(BigDecimal.valueOf(signal.offset()));
    }

    private static boolean holds(Signal signal, BigInteger raw) {
        return isSigned(signal)
                ? raw.bitLength() < signal.length()
                : raw.signum() >= 0 && raw.bitLength() <= signal.length();
    }

    private static boolean isSigned(Signal signal) {
        return signal.type() == Signal.Type.SIGNED;
    }

    private static boolean isFloating(Signal signal) {
        return signal.type() == Signal.Type.FLOAT || signal.type() == Signal.Type.DOUBLE;
    }

    private static boolean isScalable(Signal signal) {
        return signal.factor() != 0 && Double.isFinite(signal.factor()) && Double.isFinite(signal.offset());
    }

    private static boolean hasRange(Signal signal) {
        return signal.min() < signal.max();
    }

    private static IllegalArgumentException outOfRange(Signal signal, BigDecimal value, String least, String most) {
        String unit = signal.unit().isBlank() ? "" : " " + signal.unit();
        return new IllegalArgumentException(
                "%s is from %s to %s%s, not %s".formatted(signal.name(), least, most, unit, text(value)));
    }

    private static String number(double value) {
        return Double.isFinite(value) ? text(BigDecimal.valueOf(value)) : Double.toString(value);
    }

    private static String text(BigDecimal value) {
        BigDecimal brief = value.stripTrailingZeros();
        return Math.abs((long) brief.scale()) <= PLAIN_DIGITS ? brief.toPlainString() : brief.toString();
    }
}
