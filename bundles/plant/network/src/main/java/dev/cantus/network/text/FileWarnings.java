package dev.cantus.network.text;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** Collects the warnings about one file, up to a number that someone might still read. */
public final class FileWarnings {
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
    private static final int MAX_LENGTH = 600;
    private static final int MAX_KEPT = 200;

    private record Warning(int line, String text) {}

    private final String source;
    private final List<Warning> kept = new ArrayList<>();
    private int dropped;
    private int firstDroppedLine = Integer.MAX_VALUE;

    /** Starts with no warnings about the file of this name. */
    public FileWarnings(String source) {
        this.source = source;
    }

    /** Returns one short line, although a warning quotes input, which may hold line breaks or a terminal's escapes. */
    public static String format(String place, String text) {
        return printable(place) + ": " + printable(text);
    }

    /** Adds a warning. */
    public void warn(int line, String text) {
        if (kept.size() < MAX_KEPT) {
            kept.add(new Warning(line, text));
        } else {
            dropped++;
            firstDroppedLine = Math.min(firstDroppedLine, line);
        }
    }

    /** Returns the warnings in the order of the file, each as {@code FILE:LINE: text}. */
    public List<String> warnings() {
        List<Warning> all = new ArrayList<>(kept);
        all.sort(Comparator.comparingInt(Warning::line));
        if (dropped > 0) {
            all.add(new Warning(firstDroppedLine, dropped + " more warnings, from this line on, are left out"));
        }
        return all.stream().map(r -> format(source + ":" + r.line, r.text)).toList();
    }

    private static String printable(String text) {
        String brief = text.length() <= MAX_LENGTH
                ? text
                : text.substring(0, MAX_LENGTH / 2) + "..." + text.substring(text.length() - MAX_LENGTH / 2);
        return UNPRINTABLE.matcher(brief).replaceAll("?");
    }
}
