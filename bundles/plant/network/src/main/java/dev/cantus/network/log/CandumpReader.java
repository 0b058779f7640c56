package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.LineReader;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads what candump writes, a frame at a time. Remote and error frames have no data, and are only counted.
 *
 * <pre>
 * (1502984883.826289) can0 123#DEAD R     -L, with an optional direction
 * (1502984883.826289) can0 123##1DEAD     the same for FD, after a digit of flags
 *   can0  123   [2]  DE AD                plain, with an optional time; FD has two digits of length
 * </pre>
 */
public final class CandumpReader implements AutoCloseable {
    /** The time of a frame whose line has none. */
    public static final long NO_TIME = -1;

    private static final String TIME_AND_BUS = "(?:\\((?<time>[^)]*+)\\)\\h*+)?(?<bus>[^\\h(]++)\\h++";
    private static final Pattern COMPACT = Pattern.compile(
            TIME_AND_BUS + "(?<id>\\w++)#(?<fd>#\\p{XDigit})?(?<data>\\H*+)(?:\\h++[RT])?(?:\\h++#.*+)?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern PLAIN = Pattern.compile(
            TIME_AND_BUS + "(?:[RT]X\\h++[B-]\\h++[E-]\\h++)?(?<id>\\w++)\\h++\\[(?<length>\\d\\d?)]"
                    + "(?<data>[^'#]*+)(?:['#].*+)?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern SECONDS = Pattern.compile("(\\d{1,10})(?:[.,](\\d{1,9}))?");
    private static final Pattern REMOTE = Pattern.compile("[Rr][0-8]?(_\\p{XDigit})?");
    private static final Pattern LONG_LENGTH_CODE = Pattern.compile("_[9A-Fa-f]$");
    private static final Pattern SEPARATORS = Pattern.compile("[.\\h]");
    private static final Pattern MARGINS = Pattern.compile("^\\h++|(?<!\\h)\\h++$");
    private static final int ERROR_FLAG = 0x20000000;
    private static final int FLAGS = 0xE0000000;
    private static final long SECOND_NS = 1_000_000_000;

    /** The last second whose nanoseconds a long holds with room to spare, in the year 2255. */
    private static final long LAST_SECOND = 9_000_000_000L;

    /**
     * A data frame of a log.
     *
     * @param bus the name of its interface
     */
    public record Entry(long timeNs, String bus, CanFrame frame) {}

    private final LineReader lines;
    private long withoutData;
    private boolean afterErrorFrame;

    private CandumpReader(LineReader lines) {
        this.lines = lines;
    }

    public static CandumpReader of(Path file) throws BadInputException {
        return new CandumpReader(LineReader.of(file));
    }

    /** Takes ownership of a stream, which messages call {@code source}. */
    public static CandumpReader of(String source, InputStream in) {
        return new CandumpReader(new LineReader(source, in));
    }

    /**
     * Returns the next data frame, or null after the last.
     *
     * @throws BadInputException at a line that makes no sense; no input causes another exception
     */
    public @Nullable Entry next() throws BadInputException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            Entry entry = parse(line);
            if (entry != null) {
                return entry;
            }
        }
        return null;
    }

    /** Returns how many remote and error frames have been passed over. */
    public long framesWithoutData() {
        return withoutData;
    }

    /** Blames the line of the last frame. */
    public BadInputException error(String cause) {
        return lines.error(cause);
    }

    @Override
    public void close() {
        lines.close();
    }

    private @Nullable Entry parse(String whole) throws BadInputException {
        String line = MARGINS.matcher(whole).replaceAll("");
        if (whole.length() == LineReader.MAX_LENGTH && !line.startsWith("#")) {
            throw error("the line is too long for a frame");
        }
        if (line.isEmpty() || line.startsWith("#") || line.startsWith("DROPCOUNT:")) {
            return null;
        }
        Matcher compact = COMPACT.matcher(line);
        if (compact.matches()) {
            String data = compact.group("data");
            return REMOTE.matcher(data).matches() || isErrorFrame(compact)
                    ? passOver()
                    : entry(
                            compact,
                            compact.group("fd") != null,
                            LONG_LENGTH_CODE.matcher(data).replaceFirst(""));
        }
        Matcher plain = PLAIN.matcher(line);
        if (plain.matches()) {
            return plain(plain);
        }
        // With -e, candump explains an error frame on further lines.
        if (afterErrorFrame && whole.startsWith("\t")) {
            return null;
        }
        throw error("expected a frame such as '(1.000000) can0 123#DEAD', not '" + line + "'");
    }

    private @Nullable Entry plain(Matcher line) throws BadInputException {
        String data = line.group("data").strip();
        afterErrorFrame = isErrorFrame(line);
        if (afterErrorFrame || data.equalsIgnoreCase("remote request")) {
            return passOver();
        }
        Entry entry = entry(line, line.group("length").length() == 2, data);
        int length = Integer.parseInt(line.group("length"));
        if (entry.frame().length() != length) {
            throw error("the length is " + length + ", but " + entry.frame().length() + " bytes follow");
        }
        return entry;
    }

    private @Nullable Entry passOver() {
        withoutData++;
        return null;
    }

    private Entry entry(Matcher line, boolean fd, String data) throws BadInputException {
        int id = identifier(line);
        String digits = SEPARATORS.matcher(data).replaceAll("");
        if (digits.length() % 2 != 0 || !isHex(digits)) {
            throw error("the data '" + data + "' is not pairs of hex digits");
        }
        byte[] bytes = HexFormat.of().parseHex(digits);
        CanFrame frame = new CanFrame();
        try {
            frame.reset(id, line.group("id").length() == 8, fd, bytes.length);
        } catch (IllegalArgumentException e) {
            throw error(String.valueOf(e.getMessage()));
        }
        if (frame.length() != bytes.length) {
            throw error("no FD frame has " + bytes.length + " bytes");
        }
        System.arraycopy(bytes, 0, frame.data(), 0, bytes.length);
        String time = line.group("time");
        return new Entry(time == null ? NO_TIME : timeNs(time.strip()), line.group("bus"), frame);
    }

    private boolean isErrorFrame(Matcher line) throws BadInputException {
        return (identifier(line) & FLAGS) == ERROR_FLAG;
    }

    /** Only the number of digits tells the two formats apart. */
    private int identifier(Matcher line) throws BadInputException {
        String id = line.group("id");
        if ((id.length() != 3 && id.length() != 8) || !isHex(id)) {
            throw error("the identifier '" + id + "' is not 3 hex digits, or 8 for 29 bits");
        }
        return HexFormat.fromHexDigits(id);
    }

    private long timeNs(String time) throws BadInputException {
        Matcher seconds = SECONDS.matcher(time);
        if (seconds.matches()) {
            String fraction = seconds.group(2) == null ? "" : seconds.group(2);
            long ns = Long.parseLong(fraction + "0".repeat(9 - fraction.length()));
            return timeNs(time, Long.parseLong(seconds.group(1)), ns);
        }
        try {
            Instant instant = LocalDateTime.parse(time.replace(' ', 'T')).toInstant(ZoneOffset.UTC);
            return timeNs(time, instant.getEpochSecond(), instant.getNano());
        } catch (DateTimeParseException e) {
            throw error("the time '" + time + "' is neither seconds nor a date and time");
        }
    }

    private long timeNs(String time, long seconds, long ns) throws BadInputException {
        if (seconds < 0 || seconds > LAST_SECOND) {
            throw error("the time '" + time + "' is out of range");
        }
        return seconds * SECOND_NS + ns;
    }

    private static boolean isHex(String text) {
        return text.chars().allMatch(HexFormat::isHexDigit);
    }
}
