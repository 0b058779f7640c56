package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Vector's ASC. Its times count from the start of the measurement. A line with a time and no frame is some other event, and is passed over.
 *
 * <pre>
 * 1.5 1 18EBFF00x Rx d 2 DE AD                         time, channel, identifier, direction, d or r, length code, data
 * 1.5 CANFD 1 Rx 123 Name 1 0 2 2 DE AD 1000 80 3000   ... an optional name, BRS, ESI, length code, length, data, duration, bits, flags
 * </pre>
 */
final class AscFormat implements LineFormat {
    static final Pattern HEADER =
            Pattern.compile("(?i)(date|base|(no )?internal events|(begin|end) triggerblock)\\b.*|//.*");

    private static final Pattern CHANNEL = Pattern.compile("\\d{1,3}");
    private static final Pattern IDENTIFIER = Pattern.compile("\\p{XDigit}{1,9}[xX]?");
    private static final Pattern DIRECTION = Pattern.compile("(?i)rx|tx");
    private static final int REMOTE_FLAG = 0x10;
    private static final int FD_FLAG = 0x1000;

    private int radix = LogFields.HEX;
    private boolean relative;
    private long timeNs;

    @Override
    public LogItem parse(String line) {
        List<String> words = LogFields.words(line);
        if (!LogFields.isDecimal(words.get(0))) {
            return header(String.join(" ", words).toLowerCase(Locale.ROOT));
        }
        timeNs = LogFields.sumNs(relative ? timeNs : 0, LogFields.timeNs(words.get(0), LogFields.SECONDS));
        String kind = LogFields.at(words, 1, "channel");
        if (kind.equalsIgnoreCase("CANFD")) {
            return fd(words);
        }
        return CHANNEL.matcher(kind).matches() ? classic(words) : LogItem.Other.NO_FRAME;
    }

    private LogItem header(String line) {
        if (!line.isEmpty() && !HEADER.matcher(line).matches()) {
            throw new IllegalArgumentException(
                    "expected a line of an ASC file, which starts with a time, not '" + line + "'");
        }
        if (line.startsWith("base")) {
            radix = line.startsWith("base dec") ? LogFields.DECIMAL : LogFields.HEX;
            relative = line.contains("relative");
        }
        return LogItem.Other.NO_FRAME;
    }

    private LogItem classic(List<String> words) {
        String id = LogFields.at(words, 2, "identifier");
        if (id.equalsIgnoreCase("ErrorFrame")) {
            return LogItem.Other.ERROR_FRAME;
        }
        boolean numeric = IDENTIFIER.matcher(id).matches();
        String direction = numeric || words.size() > 3 ? LogFields.at(words, 3, "direction") : "";
        if (!DIRECTION.matcher(direction).matches()) {
            if (numeric && !direction.equalsIgnoreCase("TxRq")) {
                throw new IllegalArgumentException("the direction '" + direction + "' is neither Rx nor Tx");
            }
            return LogItem.Other.NO_FRAME;
        }
        String type = LogFields.at(words, 4, "type");
        boolean remote = type.equalsIgnoreCase("r");
        if (!remote && !type.equalsIgnoreCase("d")) {
            throw new IllegalArgumentException("the type '" + type + "' is neither d nor r");
        }
        // Older files give a remote frame no length.
        int code = remote && (words.size() == 5 || !words.get(5).matches("\\p{XDigit}"))
                ? 0
                : LogFields.number(LogFields.at(words, 5, "length"), radix, 0xFF, "length");
        byte[] data = LogFields.data(words, 6, remote ? 0 : LogFields.length(code, false), radix);
        // Where a name stands in the place of the identifier, that follows the data, in decimal.
        int named = words.lastIndexOf("ID");
        LogEntry entry = numeric || named < 0
                ? entry(words.get(1), id, radix, false, data)
                : entry(words.get(1), LogFields.at(words, named + 2, "identifier"), LogFields.DECIMAL, false, data);
        return remote ? entry.asRemote(code) : entry;
    }

    private LogItem fd(List<String> words) {
        String id = LogFields.at(words, 4, "identifier");
        if (id.equalsIgnoreCase("ErrorFrame")) {
            return LogItem.Other.ERROR_FRAME;
        }
        if (!DIRECTION.matcher(words.get(3)).matches()) {
            return LogItem.Other.NO_FRAME;
        }
        int lengthAt = LogFields.at(words, 5, "flags").matches("[01]") ? 8 : 9;
        int length = LogFields.number(
                LogFields.at(words, lengthAt, "length"), LogFields.DECIMAL, CanFrame.FD_BYTES, "length");
        byte[] data = LogFields.data(words, lengthAt + 1, length, radix);
        int flagsAt = lengthAt + length + 3;
        int flags = flagsAt < words.size()
                ? LogFields.number(words.get(flagsAt), LogFields.HEX, Integer.MAX_VALUE, "flags")
                : FD_FLAG;
        LogEntry entry =
                entry(words.get(2), id, radix, (flags & FD_FLAG) != 0 || length > CanFrame.CLASSIC_BYTES, data);
        return length == 0 && (flags & REMOTE_FLAG) != 0
                ? entry.asRemote(LogFields.number(words.get(lengthAt - 1), LogFields.HEX, 0xF, "length"))
                : entry.withRateSwitch(words.get(lengthAt - 3).equals("1"));
    }

    private LogEntry entry(String channel, String id, int idRadix, boolean fd, byte[] data) {
        boolean extended = id.endsWith("x") || id.endsWith("X");
        return LogEntry.of(
                timeNs,
                channel,
                LogFields.identifier(id.substring(0, id.length() - (extended ? 1 : 0)), idRadix),
                extended,
                fd,
                data);
    }
}
