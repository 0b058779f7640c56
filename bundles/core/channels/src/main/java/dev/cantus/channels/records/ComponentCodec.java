package dev.cantus.channels.records;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Field;
import dev.cantus.protocol.layout.FieldSpec;
import dev.cantus.protocol.layout.FieldValue;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One component of a record as a field. It reads the component through a method handle, so that no number is boxed. */
final class ComponentCodec {
    private static final Map<Class<?>, Integer> USUAL_BITS = Map.of(
            boolean.class,
            1,
            byte.class,
            Byte.SIZE,
            short.class,
            Short.SIZE,
            int.class,
            Integer.SIZE,
            long.class,
            Long.SIZE,
            float.class,
            Float.SIZE,
            double.class,
            Double.SIZE);

    /** Gives a component with no annotation the defaults of one. */
    private record Plain(@Field int value) {}

    private final Class<?> type;
    private final FieldSpec field;
    private final Signal signal;
    private final MethodHandle accessor;
    private final long leastRaw;
    private final long greatestRaw;

    ComponentCodec(RecordComponent component, FieldSpec field, Signal signal) throws IllegalAccessException {
        this.type = component.getType();
        this.field = field;
        this.signal = signal;
        Method method = component.getAccessor();
        method.setAccessible(true);
        Class<?> readAs = type.isEnum() ? Enum.class : isReal(type) ? double.class : long.class;
        this.accessor = MethodHandles.explicitCastArguments(
                MethodHandles.lookup().unreflect(method), MethodType.methodType(readAs, Object.class));
        boolean signed = field.type() == FieldSpec.Type.INT;
        int magnitudeBits = signed ? field.bits() - 1 : field.bits();
        this.greatestRaw = magnitudeBits >= Long.SIZE - 1 ? Long.MAX_VALUE : (1L << magnitudeBits) - 1;
        this.leastRaw = signed ? -greatestRaw - 1 : 0;
    }

    static FieldSpec fieldOf(RecordComponent component) {
        Class<?> type = component.getType();
        if (!type.isEnum() && !USUAL_BITS.containsKey(type)) {
            throw new IllegalArgumentException(
                    "%s is a %s, and a field is a boolean, byte, short, int, long, float, double or enum"
                            .formatted(component.getName(), type.getSimpleName()));
        }
        Field given = (component.isAnnotationPresent(Field.class)
                        ? component
                        : Plain.class.getRecordComponents()[0])
                .getAnnotation(Field.class);
        int bits = given.bits() != 0 ? given.bits() : USUAL_BITS.getOrDefault(type, FieldSpec.ENUM_BITS);
        List<String> labels = type.isEnum()
                ? Stream.of(type.getEnumConstants())
                        .map(constant -> ((Enum<?>) constant).name())
                        .toList()
                : List.of();
        return new FieldSpec(
                component.getName(),
                wireType(type, given, bits),
                bits,
                given.scale(),
                given.offset(),
                given.min(),
                given.max(),
                given.unit(),
                labels);
    }

    void write(Object record, byte[] payload) {
        signal.write(raw(record), payload);
    }

    Object toJava(FieldValue value) {
        Object physical = value.value();
        if (type == boolean.class) {
            return physical;
        }
        if (type.isEnum()) {
            if (!(physical instanceof String label)) {
                throw new IllegalArgumentException(
                        field.name() + " is " + physical + ", which is no constant of " + type.getSimpleName());
            }
            return type.getEnumConstants()[field.labels().indexOf(label)];
        }
        if (isReal(type)) {
            double real = value.bits().physical().doubleValue();
            return type == float.class ? (Object) (float) real : (Object) real;
        }
        BigInteger whole = ((BigDecimal) value.bits().physical())
                .setScale(0, RoundingMode.HALF_EVEN)
                .toBigInteger();
        if (whole.bitLength() >= requireNonNull(USUAL_BITS.get(type))) {
            throw new IllegalArgumentException(
                    field.name() + " is " + whole + ", which is too large for a Java " + type.getName());
        }
        if (type == byte.class || type == short.class) {
            return type == byte.class ? (Object) whole.byteValue() : (Object) whole.shortValue();
        }
        return type == int.class ? (Object) whole.intValue() : (Object) whole.longValue();
    }

    @SuppressWarnings("EnumOrdinal") // The layout announces the constants in their order.
    private long raw(Object record) {
        try {
            if (type.isEnum()) {
                Enum<?> constant = (Enum<?>) accessor.invokeExact(record);
                if (constant == null) {
                    throw new IllegalArgumentException(field.name() + " cannot be null");
                }
                return constant.ordinal();
            }
            return isReal(type)
                    ? rawOfReal((double) accessor.invokeExact(record))
                    : rawOfWhole((long) accessor.invokeExact(record));
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException("an accessor throws no checked exception", e);
        }
    }

    private long rawOfWhole(long physical) {
        if (field.isScaled()) {
            return rawOfReal((double) physical);
        }
        return isInRange((double) physical) && physical >= leastRaw && physical <= greatestRaw
                ? physical
                : SignalValue.ofPhysical(signal, BigDecimal.valueOf(physical))
                        .raw()
                        .longValue();
    }

    /** What is at an edge or beyond goes to the codec's exact arithmetic, which allocates, and words the refusal. */
    private long rawOfReal(double given) {
        double physical = type == float.class ? withinRangeAsFloat(given) : given;
        if (field.type() == FieldSpec.Type.FLOAT && isInRange(physical)) {
            if (field.bits() == Double.SIZE) {
                return Double.doubleToLongBits(physical);
            }
            if (Float.isFinite((float) physical) == Double.isFinite(physical)) {
                return Float.floatToIntBits((float) physical);
            }
        }
        double raw = Math.rint((physical - field.offset()) / field.scale());
        return field.type() != FieldSpec.Type.FLOAT
                        && isInRange(physical)
                        && Math.abs(raw) < 0x1p53
                        && raw >= (double) leastRaw
                        && raw <= (double) greatestRaw
                ? (long) raw
                : SignalValue.ofPhysical(signal, physical).raw().longValue();
    }

    /** The float 0.1f is a little more than 0.1, and is still meant to be within a range that ends there. */
    private double withinRangeAsFloat(double given) {
        return given == (float) field.max() ? field.max() : given == (float) field.min() ? field.min() : given;
    }

    private boolean isInRange(double physical) {
        return (physical >= field.min() && physical <= field.max())
                || (Double.isInfinite(field.min()) && Double.isInfinite(field.max()));
    }

    private static FieldSpec.Type wireType(Class<?> type, Field given, int bits) {
        if (type == boolean.class || type.isEnum()) {
            return type.isEnum() ? FieldSpec.Type.ENUM : FieldSpec.Type.BOOL;
        }
        if (given.unsigned()) {
            return FieldSpec.Type.UINT;
        }
        boolean floating = isReal(type)
                && given.scale() == 1
                && given.offset() == 0
                && (bits == Float.SIZE || bits == Double.SIZE);
        return floating ? FieldSpec.Type.FLOAT : FieldSpec.Type.INT;
    }

    private static boolean isReal(Class<?> type) {
        return type == float.class || type == double.class;
    }
}
