package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import dev.cantus.support.text.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The CSV of SavvyCAN, as it writes it or as a spreadsheet saves it again. Its first line names the columns, and its times are microseconds. */
final class SavvyCanFormat implements LineFormat {
    static final Pattern HEADER = Pattern.compile("(?i)\"?time ?stamp\\W+id\\W+extended\\W.*");

    private Pattern separator = Pattern.compile(",");

    private List<String> columns = List.of();

    @Override
    public LogItem parse(String whole) {
        String line = Spelling.trim(whole);
        if (HEADER.matcher(line).matches()) {
            separator = Pattern.compile(line.contains(",") ? "," : line.contains(";") ? ";" : "\t");
            columns = cells(line.toLowerCase(Locale.ROOT));
            return LogItem.Other.NO_FRAME;
        }
        List<String> cells = cells(line);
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

    /** A spreadsheet's errors, such as #REF!, start like a comment. */
    @Override
    public boolean isComment(String line) {
        return line.startsWith("#") && cells(line).size() <= columns.indexOf("len");
    }

    private List<String> cells(String line) {
        return Stream.of(separator.split(line, -1))
                .map(cell -> Spelling.trim(cell.replace("\"", "")))
                .toList();
    }

    private String cell(List<String> cells, String column) {
        return LogFields.at(cells, columns.indexOf(column), "column " + column.toUpperCase(Locale.ROOT));
    }
}
