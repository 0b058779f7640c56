package dev.cantus.network.log;

import dev.cantus.support.text.Spelling;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What candump writes.
 *
 * <pre>
 * (1502984883.826289) can0 123#DEAD R     -L, with an optional direction
 * (1502984883.826289) can0 123##1DEAD     the same for FD, after a digit of flags
 *   can0  123   [2]  DE AD                plain, with an optional time; FD has two digits of length
 * </pre>
 */
final class CandumpFormat implements LineFormat {

    private static final String TIME_AND_BUS = "(?:\\((?<time>[^)]*+)\\)\\h*+)?(?<bus>[^\\h(]++)\\h++";
    private static final Pattern COMPACT = Pattern.compile(
            TIME_AND_BUS + "(?<id>\\w++)#(?<fd>#\\p{XDigit})?(?<data>\\H*+)(?:\\h++[RT])?(?:\\h++#.*+)?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern PLAIN = Pattern.compile(
            TIME_AND_BUS + "(?:[RT]X\\h++[B-]\\h++[E-]\\h++)?(?<id>\\w++)\\h++\\[(?<length>\\d\\d?)]"
                    + "(?<data>[^'#]*+)(?:['#].*+)?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern REMOTE = Pattern.compile("[Rr][0-8]?(_\\p{XDigit})?");
    private static final Pattern LONG_LENGTH_CODE = Pattern.compile("_[9A-Fa-f]$");
    private static final Pattern SEPARATORS = Pattern.compile("[.\\h]");

    private static final int ERROR_FLAG = 0x20000000;
    private static final int FLAGS = 0xE0000000;

    private boolean afterErrorFrame;

    @Override
    public LogItem parse(String whole) {
        String line = Spelling.trim(whole);
        if (line.isEmpty() || line.startsWith("DROPCOUNT:")) {
            return LogItem.Other.NO_FRAME;
        }
        Matcher compact = COMPACT.matcher(line);
        if (compact.matches()) {
            String data = compact.group("data");
            String fd = compact.group("fd");
            if (isErrorFrame(compact)) {
                return LogItem.Other.ERROR_FRAME;
            } else if (REMOTE.matcher(data).matches()) {
                return entry(compact, false, "")
                        .asRemote(data.length() > 1 ? Math.max(0, Character.digit(data.charAt(1), 10)) : 0);
            }
            return entry(compact, fd != null, LONG_LENGTH_CODE.matcher(data).replaceFirst(""))
                    .withRateSwitch(fd != null && Character.digit(fd.charAt(1), 16) % 2 == 1);
        }
        Matcher plain = PLAIN.matcher(line);
        if (plain.matches()) {
            return plain(plain);
        }
        // With -e, candump explains an error frame on further lines.
        if (afterErrorFrame && whole.startsWith("\t")) {
            return LogItem.Other.NO_FRAME;
        }
        throw new IllegalArgumentException("expected a frame such as '(1.000000) can0 123#DEAD', not '" + line + "'");
    }

    private LogItem plain(Matcher line) {
        String data = line.group("data").strip();
        afterErrorFrame = isErrorFrame(line);
        int length = Integer.parseInt(line.group("length"));
        if (afterErrorFrame) {
            return LogItem.Other.ERROR_FRAME;
        } else if (data.equalsIgnoreCase("remote request")) {
            return entry(line, false, "").asRemote(length);
        }
        LogEntry entry = entry(line, line.group("length").length() == 2, data);
        if (entry.frame().length() != length) {
            throw new IllegalArgumentException(
                    "the length is " + length + ", but " + entry.frame().length() + " bytes follow");
        }
        return entry;
    }

    private LogEntry entry(Matcher line, boolean fd, String data) {
        int id = identifier(line);
        String digits = SEPARATORS.matcher(data).replaceAll("");
        if (digits.length() % 2 != 0 || !isHex(digits)) {
            throw new IllegalArgumentException("the data '" + data + "' is not pairs of hex digits");
        }
        String time = line.group("time");
        return LogEntry.of(
                time == null ? LogEntry.NO_TIME : timeNs(time.strip()),
                line.group("bus"),
                id,
                line.group("id").length() == 8,
                fd,
                HexFormat.of().parseHex(digits));
    }

    private boolean isErrorFrame(Matcher line) {
        return (identifier(line) & FLAGS) == ERROR_FLAG;
    }

    /** Only the number of digits tells the two formats apart. */
    private int identifier(Matcher line) {
        String id = line.group("id");
        if ((id.length() != 3 && id.length() != 8) || !isHex(id)) {
            throw new IllegalArgumentException("the identifier '" + id + "' is not 3 hex digits, or 8 for 29 bits");
        }
        return HexFormat.fromHexDigits(id);
    }

    private static long timeNs(String time) {
        if (LogFields.isDecimal(time)) {
            return LogFields.timeNs(time, LogFields.SECONDS);
        }
        try {
            Instant instant = LocalDateTime.parse(time.replace(' ', 'T')).toInstant(ZoneOffset.UTC);
            return LogFields.timeNs(time, instant);
        } catch (DateTimeParseException e) {
            throw new IllegalArgumentException("the time '" + time + "' is neither seconds nor a date and time", e);
        }
    }

    private static boolean isHex(String text) {
        return text.chars().allMatch(HexFormat::isHexDigit);
    }
}
