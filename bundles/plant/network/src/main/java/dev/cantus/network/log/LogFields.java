package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import dev.cantus.support.text.Spelling;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The numbers that text logs share. Each method throws IllegalArgumentException, with the cause, for one that is wrong. */
final class LogFields {
    /** The units of a time, as its decimal places down to a nanosecond. */
    static final int SECONDS = 9;

    static final int MILLISECONDS = 6;
    static final int MICROSECONDS = 3;

    static final int HEX = 16;
    static final int DECIMAL = 10;

    /** The last second whose nanoseconds a long holds with room to spare, in the year 2255. */
    private static final long LAST_SECOND = 9_000_000_000L;

    private static final long SECOND_NS = 1_000_000_000;
    private static final Pattern TIME = Pattern.compile("(\\d{1,18})(?:[.,](\\d{1,18}))?");
    private static final Pattern BLANKS = Pattern.compile("\\h++");
    private static final int[] FD_LENGTHS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};

    private LogFields() {}

    static List<String> words(String line) {
        return List.of(BLANKS.split(Spelling.trim(line), -1));
    }

    static String at(List<String> words, int index, String what) {
        if (index < 0 || index >= words.size()) {
            throw new IllegalArgumentException("the line ends before its " + what);
        }
        return words.get(index);
    }

    static boolean isDecimal(String text) {
        return TIME.matcher(text).matches();
    }

    static long timeNs(String time, int unit) {
        Matcher parts = TIME.matcher(time);
        if (!parts.matches()) {
            throw new IllegalArgumentException("the time '" + time + "' is not a number");
        }
        long unitNs = (long) Math.pow(DECIMAL, unit);
        long whole = Long.parseLong(parts.group(1));
        String fraction = Objects.requireNonNullElse(parts.group(2), "") + "0".repeat(unit);
        requireTime(time, whole <= LAST_SECOND * SECOND_NS / unitNs);
        return whole * unitNs + Long.parseLong(fraction, 0, unit, DECIMAL);
    }

    static long timeNs(String time, Instant instant) {
        requireTime(time, instant.getEpochSecond() >= 0 && instant.getEpochSecond() <= LAST_SECOND);
        return instant.getEpochSecond() * SECOND_NS + instant.getNano();
    }

    static long sumNs(long startNs, long offsetNs) {
        requireTime("of this frame", offsetNs >= 0 && offsetNs <= LAST_SECOND * SECOND_NS - startNs);
        return startNs + offsetNs;
    }

    static int number(String text, int radix, int most, String what) {
        boolean digits = !text.isEmpty()
                && text.length() <= DECIMAL
                && text.chars().allMatch(c -> c < 128 && Character.digit(c, radix) >= 0);
        if (!digits || Long.parseLong(text, radix) > most) {
            throw new IllegalArgumentException("the %s '%s' is not a %s number up to %s"
                    .formatted(
                            what,
                            text,
                            radix == HEX ? "hex" : "decimal",
                            Integer.toString(most, radix).toUpperCase(Locale.ROOT)));
        }
        return Integer.parseInt(text, radix);
    }

    static int identifier(String text, int radix) {
        return number(text, radix, (1 << 29) - 1, "identifier");
    }

    /** Returns the bytes of a frame with a length code. */
    static int length(int code, boolean fd) {
        return fd ? FD_LENGTHS[Math.min(code, FD_LENGTHS.length - 1)] : Math.min(code, CanFrame.CLASSIC_BYTES);
    }

    /** Reads so many words as bytes. One that is cut short in hex would be another value, so those have two digits. */
    static byte[] data(List<String> words, int from, int length, int radix) {
        if (length > 0 && words.size() - from < length) {
            throw new IllegalArgumentException(
                    "the length is " + length + ", but " + Math.max(0, words.size() - from) + " bytes follow");
        }
        byte[] data = new byte[length];
        for (int i = 0; i < length; i++) {
            String word = words.get(from + i);
            if (radix == HEX && word.length() != 2) {
                throw new IllegalArgumentException("the byte '" + word + "' is not two hex digits");
            }
            data[i] = (byte) number(word, radix, 0xFF, "byte");
        }
        return data;
    }

    private static void requireTime(String time, boolean inRange) {
        if (!inRange) {
            throw new IllegalArgumentException("the time '" + time + "' is out of range");
        }
    }
}
