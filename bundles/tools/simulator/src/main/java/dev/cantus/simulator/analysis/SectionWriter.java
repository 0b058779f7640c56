package dev.cantus.simulator.analysis;

import dev.cantus.support.text.Table;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Text under construction: headings, with indented lines and short tables under them. */
final class SectionWriter {
    private static final int MAX_ROWS = 10;
    private static final int INDENT = 2;

    private final StringBuilder text = new StringBuilder();

    static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }

    SectionWriter heading(String heading) {
        text.append(text.isEmpty() ? "" : "\n").append(heading).append('\n');
        return this;
    }

    SectionWriter line(String line) {
        text.append(Table.plain(line).indent(INDENT));
        return this;
    }

    /** Adds the first rows of a table, so those that matter most must come first. */
    <T> SectionWriter table(Table table, List<T> rows, Function<T, List<Object>> cells) {
        rows.stream().limit(MAX_ROWS).forEach(row -> table.row(cells.apply(row).toArray()));
        text.append(table.toString().indent(INDENT));
        return rows.size() > MAX_ROWS
                ? line("... and " + (rows.size() - MAX_ROWS) + " more, which --json lists")
                : this;
    }

    @Override
    public String toString() {
        return text.isEmpty() ? "" : text + "\n";
    }
}
