package dev.cantus.protocol.layout;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.text.Wording;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * One named value of a payload. Its physical value is {@code raw * scale + offset}.
 *
 * @param min with {@code max}, its physical range; an end that is open is infinite
 * @param labels an enum's constants, from raw value 0
 */
public record FieldSpec(
        String name,
        Type type,
        int bits,
        double scale,
        double offset,
        double min,
        double max,
        String unit,
        List<String> labels) {

    /** How the bits make a value. The wire spells each with its first letter. */
    public enum Type {
        BOOL,
        UINT,
        INT,
        FLOAT,
        ENUM;

        String keyword() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static final int ENUM_BITS = 8;

    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_$][\\p{L}\\p{N}_$-]*");
    private static final Pattern NOT_A_UNIT = Pattern.compile(
            "[*(.].*|[-+/x] ?[\\d.].*|[\\d.]+(-[\\d.]+)?( .*)?|.*(\\.\\.| \\*|[:;\\p{Cc}]).*", Pattern.DOTALL);

    /** Throws IllegalArgumentException with what makes no sense. */
    public FieldSpec {
        labels = List.copyOf(labels);
        unit = unit.strip();
        offset += 0.0; // Not -0.0, which would differ from 0.
        require(NAME.matcher(name).matches(), "'" + name + "'", "a field's name has only letters, digits, _ and -");
        require(type != Type.FLOAT || bits == Float.SIZE || bits == Double.SIZE, name, "a float has 32 or 64 bits");
        require(bits >= 1 && bits <= Long.SIZE, name, "a field has from 1 to 64 bits");
        require(
                Double.isFinite(scale) && scale != 0 && Double.isFinite(offset),
                name,
                "the scale and offset are finite, and the scale is not 0");
        require(min < max, name, "the range must go from the lesser value to the greater");
        require(!NOT_A_UNIT.matcher(unit).matches(), name, "'" + unit + "' is no unit; write " + FieldText.FORM);
        require(
                (type == Type.ENUM) != labels.isEmpty(),
                name,
                "an enum, and no other type, has constants, as in enum(OFF|ON)");
        require(
                labels.stream().allMatch(NAME.asMatchPredicate())
                        && Set.copyOf(labels).size() == labels.size(),
                name,
                "an enum's constants are different names, with | between them");
        require(
                bits >= Integer.SIZE - 1 || labels.size() <= 1 << bits,
                name,
                labels.size() + " constants do not fit in " + Wording.count(bits, "bit"));
        boolean plain = scale == 1 && offset == 0 && Double.isInfinite(min) && Double.isInfinite(max);
        require(
                plain || (type != Type.BOOL && type != Type.ENUM),
                name,
                "only a number has a scale, an offset or a range");
        if (type == Type.UINT || type == Type.INT) {
            double least = type == Type.INT ? -Math.scalb(1.0, bits - 1) : 0;
            double one = least * scale + offset;
            double other = (least + Math.scalb(1.0, bits) - 1) * scale + offset;
            double slack = Math.abs(scale) / 2;
            require(
                    DoubleStream.of(min, max)
                            .filter(Double::isFinite)
                            .allMatch(
                                    end -> end >= Math.min(one, other) - slack && end <= Math.max(one, other) + slack),
                    name,
                    "its range is more than its " + Wording.count(bits, "bit") + " hold, which is from "
                            + rounded(Math.min(one, other)) + " to " + rounded(Math.max(one, other)));
        }
    }

    public boolean isScaled() {
        return scale != 1 || offset != 0;
    }

    /** Returns whether the same bits mean the same to both. Ranges may differ, and one may know more constants. */
    boolean agreesWith(FieldSpec other) {
        int shared = Math.min(labels.size(), other.labels.size());
        return name.equals(other.name)
                && (type == Type.ENUM ? Type.UINT : type) == (other.type == Type.ENUM ? Type.UINT : other.type)
                && bits == other.bits
                && scale == other.scale
                && offset == other.offset
                && unit.equals(other.unit)
                && labels.subList(0, shared).equals(other.labels.subList(0, shared));
    }

    /** Returns it as a big-endian signal that comes after so many bits. */
    Signal signal(int bitsBefore) {
        Map<Long, String> byRaw = new LinkedHashMap<>();
        labels.forEach(label -> byRaw.put((long) byRaw.size(), label));
        boolean ranged = Double.isFinite(min) || Double.isFinite(max);
        return new Signal(
                name,
                bitsBefore ^ 7,
                bits,
                ByteOrder.BIG_ENDIAN,
                switch (type) {
                    case INT -> Signal.Type.SIGNED;
                    case FLOAT -> bits == Float.SIZE ? Signal.Type.FLOAT : Signal.Type.DOUBLE;
                    case BOOL, UINT, ENUM -> Signal.Type.UNSIGNED;
                },
                scale,
                offset,
                ranged ? min : 0,
                ranged ? max : 0,
                unit,
                List.of(),
                byRaw,
                false,
                null,
                0);
    }

    /** Returns it as a network file has it. */
    @Override
    public String toString() {
        return name + ": " + FieldText.write(this, false);
    }

    private static String rounded(double value) {
        return Double.isFinite(value)
                ? FieldText.number(
                        BigDecimal.valueOf(value).round(MathContext.DECIMAL32).doubleValue())
                : "infinity";
    }

    private static void require(boolean condition, String field, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(field + ": " + otherwise);
        }
    }
}
