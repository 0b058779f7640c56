package dev.cantus.support.text;

import dev.cantus.can.BitTiming;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times and bit rates as people write them. A refusal's message is fit to show to the person who wrote the text. */
public final class Units {
    /** Digits and exponent are bounded, so that no text can ask for a huge number to be built. */
    private static final Pattern QUANTITY = Pattern.compile(
            "\\h*([+-]?(?:\\d[\\d_]{0,30}(?:\\.\\d{0,30})?|\\.\\d{1,30})(?:e[+-]?\\d{1,2})?)\\h*([\\p{L}/]*)\\h*");

    private static final Pattern PER_SECOND = Pattern.compile("(bits?(/s)?|b/s|bps|baud|bd)$");
    private static final Pattern COMMA = Pattern.compile("\\d,\\d");

    private Units() {}

    /**
     * Reads a time such as {@code 10ms}, {@code 1.5 s} or {@code 200us}. Only zero may go without a unit.
     *
     * @throws IllegalArgumentException if the text is no time, or a negative one
     */
    public static Duration parseTime(String text) {
        Quantity time = Quantity.of(text, "a time such as 10ms, 200us or 1.5s");
        if (time.number.signum() < 0) {
            throw refusal(text, "is negative");
        }
        if (time.unit.isEmpty()) {
            if (time.number.signum() == 0) {
                return Duration.ZERO;
            }
            throw refusal(text, "has no unit; write %1$sms, %1$sus or %1$ss".formatted(time.number.toPlainString()));
        }
        long unitNs = switch (time.unit) {
            case "ns" -> 1L;
            case "us", "µs", "μs", "usec" -> 1_000L; // the micro sign, and the Greek letter that looks like it
            case "ms", "msec" -> 1_000_000L;
            case "s", "sec" -> 1_000_000_000L;
            case "min" -> 60_000_000_000L;
            case "h" -> 3_600_000_000_000L;
            default -> throw refusal(text, "has an unknown unit; use ns, us, ms, s, min or h");
        };
        BigDecimal ns = time.times(unitNs);
        if (ns.scale() > 0) {
            throw refusal(text, "is finer than a nanosecond");
        }
        if (ns.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
            throw refusal(text, "is too long");
        }
        return Duration.ofNanos(ns.longValueExact());
    }

    /**
     * Reads a bit rate such as {@code 500k}, {@code 1M}, {@code 250000} or {@code 125 kbit/s}. Whether CAN has such a
     * rate is for {@link BitTiming} to say.
     *
     * @throws IllegalArgumentException if the text is no bit rate
     */
    public static int parseBitrate(String text) {
        Quantity rate = Quantity.of(text, "a bit rate such as 500k, 1M or 250000");
        long multiplier = switch (PER_SECOND.matcher(rate.unit).replaceFirst("")) {
            case "" -> 1;
            case "k" -> 1_000;
            case "m" -> 1_000_000;
            default -> throw refusal(text, "has an unknown unit; use k or M");
        };
        BigDecimal bits = rate.times(multiplier);
        if (bits.signum() < 0) {
            throw refusal(text, "is negative");
        }
        if (bits.scale() > 0) {
            throw refusal(text, "is not a whole number of bits a second");
        }
        if (bits.compareTo(BigDecimal.valueOf(Integer.MAX_VALUE)) > 0) {
            throw refusal(text, "is too fast");
        }
        return bits.intValueExact();
    }

    /** Writes a time in the largest unit that it fills, to three decimals at most: {@code 1.84 ms}. */
    public static String time(long ns) {
        double size = Math.abs((double) ns);
        if (size >= 1e9 || ns == 0) {
            return scaled(ns, 9) + " s";
        }
        if (size >= 1e6) {
            return scaled(ns, 6) + " ms";
        }
        return size >= 1e3 ? scaled(ns, 3) + " us" : ns + " ns";
    }

    /** Writes a bit rate: {@code 500 kbit/s}. */
    public static String bitrate(int bitsPerSecond) {
        if (bitsPerSecond >= 1_000_000) {
            return scaled(bitsPerSecond, 6) + " Mbit/s";
        }
        return bitsPerSecond >= 1_000 ? scaled(bitsPerSecond, 3) + " kbit/s" : bitsPerSecond + " bit/s";
    }

    private static String scaled(long value, int digits) {
        return BigDecimal.valueOf(value, digits)
                .setScale(3, RoundingMode.HALF_UP)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static IllegalArgumentException refusal(String text, String cause) {
        return new IllegalArgumentException("'" + text.strip() + "' " + cause);
    }

    private record Quantity(BigDecimal number, String unit) {
        static Quantity of(String text, String expected) {
            Matcher parts = QUANTITY.matcher(text.strip().toLowerCase(Locale.ROOT));
            if (!parts.matches()) {
                // 1,500 is one and a half to some and fifteen hundred to others.
                boolean comma = COMMA.matcher(text).find();
                throw refusal(text, "is not " + expected + (comma ? "; write numbers without a comma" : ""));
            }
            return new Quantity(new BigDecimal(parts.group(1).replace("_", "")), parts.group(2));
        }

        /** The product has a positive scale only if it has a fraction. */
        BigDecimal times(long factor) {
            return number.multiply(BigDecimal.valueOf(factor)).stripTrailingZeros();
        }
    }
}
