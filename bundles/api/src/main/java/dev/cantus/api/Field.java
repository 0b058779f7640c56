package dev.cantus.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says how a component of a record goes on the bus. Without it, a number is sent as its Java type, a boolean as 1 bit, and an enum as 8.
 *
 * <pre>{@code
 * record Valve(@Field(unit = "%", scale = 0.01, bits = 16, unsigned = true, max = 100) double opening) {}
 * }</pre>
 *
 * <p>The record holds the physical value, which is {@code raw * scale + offset}. A {@code float} or {@code double} is sent as an
 * integer if it has a scale or an offset, is unsigned, or has other than 32 or 64 bits.
 *
 * @since 1.1
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Field {
    /** The unit of the physical value, such as {@code l} or {@code km/h}. */
    String unit() default "";

    /** What one step of the raw value is worth. */
    double scale() default 1;

    /** The physical value of a raw 0. */
    double offset() default 0;

    /** The least physical value that may be published. */
    double min() default Double.NEGATIVE_INFINITY;

    /** The greatest physical value that may be published. */
    double max() default Double.POSITIVE_INFINITY;

    /** The width, from 1 to 64, or 0 for that of the type. */
    int bits() default 0;

    /** Whether the raw value has no sign. */
    boolean unsigned() default false;
}
