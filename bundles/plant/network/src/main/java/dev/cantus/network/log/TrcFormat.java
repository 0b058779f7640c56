package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import dev.cantus.support.text.Spelling;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * PEAK's TRC, of versions 1.0 to 2.1. Each version has its columns, which from 2.0 a header may name: N number, O offset in ms, T type,
 * B bus, I identifier, d direction, R reserved, l length, L length code, and D data.
 */
final class TrcFormat implements LineFormat {
    private static final Map<String, String> COLUMNS_BY_VERSION = Map.of(
            "1.0", "NOILD", "1.1", "NOTILD", "1.2", "NOBTILD", "1.3", "NOBTIRLD", "2.0", "NOTIdlD", "2.1", "NOTBIdRLD");
    private static final Pattern SETTING = Pattern.compile(";\\h*+\\$(\\w++)\\h*+=\\h*+(.*)");
    private static final Set<String> CLASSIC_TYPES = Set.of("RX", "TX", "DT", "RR");
    private static final Set<String> FD_TYPES = Set.of("FD", "FB", "FE", "BI");
    private static final Set<String> ERROR_TYPES = Set.of("ER", "ERROR");
    private static final Set<String> STATUS_TYPES = Set.of("ST", "EC", "EV", "WARNG");
    private static final int STANDARD_DIGITS = 4;

    /** The start time counts days from the end of 1899. */
    private static final double DAYS_BEFORE_1970 = 25_569;

    private static final double DAY_MS = 86_400_000;

    private String columns = "NOILD";
    private long startNs;

    @Override
    public LogItem parse(String whole) {
        String line = Spelling.trim(whole);
        if (line.isEmpty() || line.startsWith(";")) {
            Matcher setting = SETTING.matcher(line);
            if (setting.matches()) {
                set(setting.group(1).toUpperCase(Locale.ROOT), setting.group(2));
            }
            return LogItem.Other.NO_FRAME;
        }
        List<String> words = LogFields.words(line);
        long timeNs = LogFields.sumNs(startNs, LogFields.timeNs(column(words, 'O', "time"), LogFields.MILLISECONDS));
        String type = columns.contains("T") ? column(words, 'T', "type").toUpperCase(Locale.ROOT) : "DT";
        if (CLASSIC_TYPES.contains(type) || FD_TYPES.contains(type)) {
            return frame(words, timeNs, type);
        }
        if (!ERROR_TYPES.contains(type) && !STATUS_TYPES.contains(type)) {
            throw new IllegalArgumentException("'" + type + "' is no type of a TRC file's line");
        }
        return STATUS_TYPES.contains(type) ? LogItem.Other.NO_FRAME : LogItem.Other.ERROR_FRAME;
    }

    /** Version 1.0 has no types, and marks a status by its identifier. */
    private LogItem frame(List<String> words, long timeNs, String type) {
        boolean fd = FD_TYPES.contains(type);
        String id = column(words, 'I', "identifier");
        int dataAt = columns.indexOf('D');
        if (id.equalsIgnoreCase("FFFFFFFF")) {
            return LogItem.Other.NO_FRAME;
        }
        String first = dataAt < words.size() ? words.get(dataAt) : "";
        boolean remote = type.equals("RR") || first.equalsIgnoreCase("RTR");
        if (first.equalsIgnoreCase("ERROR")) {
            return LogItem.Other.ERROR_FRAME;
        }
        boolean coded = !columns.contains("l");
        int given = LogFields.number(
                column(words, coded ? 'L' : 'l', "length"),
                LogFields.DECIMAL,
                coded ? 15 : CanFrame.FD_BYTES,
                "length");
        byte[] data =
                LogFields.data(words, dataAt, remote ? 0 : coded ? LogFields.length(given, fd) : given, LogFields.HEX);
        String bus = columns.contains("B") ? column(words, 'B', "bus") : "1";
        LogEntry entry = LogEntry.of(
                timeNs, bus, LogFields.identifier(id, LogFields.HEX), id.length() > STANDARD_DIGITS, fd, data);
        return remote ? entry.asRemote(given) : entry.withRateSwitch(type.equals("FB") || type.equals("BI"));
    }

    private void set(String name, String value) {
        if (name.equals("FILEVERSION")) {
            String known = COLUMNS_BY_VERSION.get(value);
            if (known == null) {
                throw new IllegalArgumentException(
                        "TRC files of version " + value + " are not read; save it as version 2.1 with PEAK-Converter");
            }
            columns = known;
        } else if (name.equals("COLUMNS")) {
            String named = value.replaceAll("[,\\h]", "");
            named = named.equals(columns.toLowerCase(Locale.ROOT)) ? columns : named;
            if (!named.matches("(?=.*O)(?=.*I)(?=.*[lL])[A-Za-z]{3,12}D")) {
                throw new IllegalArgumentException("the columns must have O, I, and l or L, and end with D");
            }
            columns = named;
        } else if (name.equals("STARTTIME") && LogFields.isDecimal(value)) {
            double sinceEpochMs = (Double.parseDouble(value.replace(',', '.')) - DAYS_BEFORE_1970) * DAY_MS;
            startNs = LogFields.timeNs(value, Instant.ofEpochMilli(Math.max(0, Math.round(sinceEpochMs))));
        }
    }

    private String column(List<String> words, char letter, String what) {
        return LogFields.at(words, columns.indexOf(letter), what);
    }
}
