package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import dev.cantus.support.text.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The CSV of SavvyCAN, as it writes it or as a spreadsheet saves it again. Its first line names the columns, and its times are microseconds. */
final class SavvyCanFormat implements LineFormat {
    static final Pattern HEADER = Pattern.compile("(?i)\"?time ?stamp\\W+id\\W+extended\\W.*");

    private static final Pattern SEPARATOR = Pattern.compile("[\\h\"]*+[,;][\\h\"]*+");

    private List<String> columns = List.of();

    @Override
    public LogItem parse(String whole) {
        String line = Spelling.trim(whole);
        List<String> cells = List.of(SEPARATOR.split(line.replaceAll("^\"|\"$", ""), -1));
        if (HEADER.matcher(line).matches()) {
            columns = cells.stream().map(cell -> cell.toLowerCase(Locale.ROOT)).toList();
            return LogItem.Other.NO_FRAME;
        }
        if (cells.stream().allMatch(String::isEmpty)) {
            return LogItem.Other.NO_FRAME;
        }
        String extended = cell(cells, "extended");
        if (!extended.matches("(?i)true|false")) {
            throw new IllegalArgumentException("Extended is true or false, not '" + extended + "'");
        }
        int length = LogFields.number(cell(cells, "len"), LogFields.DECIMAL, CanFrame.FD_BYTES, "length");
        // A spreadsheet takes 03 for a number, and saves it as 3.
        List<String> bytes = cells.stream()
                .skip(columns.indexOf("len") + 1L)
                .map(cell -> cell.length() == 1 ? "0" + cell : cell)
                .toList();
        return LogEntry.of(
                LogFields.timeNs(cells.get(0), LogFields.MICROSECONDS),
                columns.contains("bus") ? cell(cells, "bus") : "0",
                LogFields.identifier(cell(cells, "id").replaceFirst("^0[xX]", ""), LogFields.HEX),
                extended.equalsIgnoreCase("true"),
                length > CanFrame.CLASSIC_BYTES,
                LogFields.data(bytes, 0, length, LogFields.HEX));
    }

    private String cell(List<String> cells, String column) {
        return LogFields.at(cells, columns.indexOf(column), "column " + column.toUpperCase(Locale.ROOT));
    }
}
