package dev.cantus.support.signal;

import java.nio.ByteOrder;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A field of a message, whose physical value is {@code raw * factor + offset}.
 *
 * <p>Bit {@code n} of a payload is bit {@code n % 8} of byte {@code n / 8}, where bit 0 is the least significant. Two
 * signals of 12 bits that start at bit 5, from their most significant bit {@code M} to their least {@code L}:
 *
 * <pre>
 *             little-endian        big-endian
 *            7 6 5 4 3 2 1 0     7 6 5 4 3 2 1 0
 *   byte 0   x x L . . . . .     . . M x x x x x
 *   byte 1   x x x x x x x x     x x x x x L . .
 *   byte 2   . . . . . . . M     . . . . . . . .
 * </pre>
 *
 * @param length in bits, at least 1; it may be over 64, and may run past the end of the message
 * @param min with {@code max}, the physical range; both are 0 if there is none
 * @param labels the value table, in the order of raw values; one beyond {@code Long.MAX_VALUE} wraps
 * @param multiplexer whether this signal's value selects others
 * @param selector when the signal is present; null if always
 */
public record Signal(
        String name,
        int start,
        int length,
        ByteOrder byteOrder,
        Type type,
        double factor,
        double offset,
        double min,
        double max,
        String unit,
        List<String> receivers,
        Map<Long, String> labels,
        boolean multiplexer,
        @Nullable Selector selector,
        int line) {

    /** How the bits make a raw value. */
    public enum Type {
        UNSIGNED,
        /** Two's complement. */
        SIGNED,
        /** IEEE 754, always 32 bits long. */
        FLOAT,
        /** IEEE 754, always 64 bits long. */
        DOUBLE
    }

    /**
     * A signal is present when its multiplexer is, with a raw value in one of the ranges.
     *
     * @param multiplexer the name of another signal of the message; a chain of them always ends
     */
    public record Selector(String multiplexer, List<Range> ranges) {
        /** Copies the list. */
        public Selector {
            ranges = List.copyOf(ranges);
        }

        /** Returns whether this raw value of the multiplexer selects the signal. */
        public boolean selects(long raw) {
            return ranges.stream().anyMatch(range -> range.from <= raw && raw <= range.to);
        }
    }

    /** Raw values, both ends included. */
    public record Range(long from, long to) {}

    /** Copies the list. The table is only wrapped, to keep its order and since many signals may share a large one. */
    public Signal {
        receivers = List.copyOf(receivers);
        labels = Collections.unmodifiableMap(labels);
    }

    public Signal named(String other) {
        return new Signal(
                other,
                start,
                length,
                byteOrder,
                type,
                factor,
                offset,
                min,
                max,
                unit,
                receivers,
                labels,
                multiplexer,
                selector,
                line);
    }

    /** Returns whether the raw value can be negative. */
    public boolean signed() {
        return type != Type.UNSIGNED;
    }

    /** Returns whether a payload of so many bytes holds every bit of this signal. */
    public boolean fitsIn(int bytes) {
        int first = byteOrder == ByteOrder.BIG_ENDIAN ? mirrored(start) : start;
        return first + length <= 8L * bytes;
    }

    /** Returns the number of the payload bit that is so many bits on from the start bit. */
    public int bit(int index) {
        return byteOrder == ByteOrder.BIG_ENDIAN ? mirrored(mirrored(start) + index) : start + index;
    }

    /** Writes the low bits of a raw value, for a signal of at most 64. It allocates nothing. */
    public void write(long raw, byte[] payload) {
        for (int weight = 0; weight < length; weight++) {
            writeBit(weight, ((raw >>> weight) & 1) != 0, payload);
        }
    }

    void writeBit(int weight, boolean set, byte[] payload) {
        int bit = bitOfWeight(weight);
        int others = payload[bit / 8] & ~(1 << (bit % 8));
        payload[bit / 8] = (byte) (set ? others | (1 << (bit % 8)) : others);
    }

    /** Returns the payload bit that holds the raw value's bit of this weight. */
    int bitOfWeight(int weight) {
        return bit(byteOrder == ByteOrder.BIG_ENDIAN ? length - 1 - weight : weight);
    }

    /** Counts each byte from its other end, which makes the bits of a big-endian signal consecutive. */
    private static int mirrored(int bit) {
        return bit ^ 7;
    }
}
