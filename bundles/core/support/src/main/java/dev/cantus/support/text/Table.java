package dev.cantus.support.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Columns of text, aligned. A column whose title starts with {@code >} is aligned to the right. */
public final class Table {
    private final boolean[] right;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String... titles) {
        right = new boolean[titles.length];
        for (int i = 0; i < titles.length; i++) {
            right[i] = titles[i].startsWith(">");
        }
        rows.add(Stream.of(titles).map(title -> title.replaceFirst("^>", "")).toList());
    }

    /** Returns a user's text with nothing in it that a terminal would act on. */
    public static String plain(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
    }

    /** Adds a row, in which null is shown as a dash. */
    public Table row(@Nullable Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> cell == null ? "-" : plain(cell.toString()))
                .toList());
        return this;
    }

    /** Returns a copy that lacks the column with this title. */
    public Table without(String title) {
        int[] kept = IntStream.range(0, right.length)
                .filter(column -> !rows.get(0).get(column).equals(title))
                .toArray();
        Table copy = new Table(IntStream.of(kept)
                .mapToObj(column -> (right[column] ? ">" : "") + rows.get(0).get(column))
                .toArray(String[]::new));
        rows.stream()
                .skip(1)
                .forEach(row -> copy.row(IntStream.of(kept).mapToObj(row::get).toArray()));
        return copy;
    }

    @Override
    public String toString() {
        int[] widths = new int[right.length];
        Arrays.setAll(
                widths,
                column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0));
        StringBuilder text = new StringBuilder();
        for (List<String> row : rows) {
            StringJoiner line = new StringJoiner("  ");
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - row.get(column).length());
                line.add(right[column] ? padding + row.get(column) : row.get(column) + padding);
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }
}
