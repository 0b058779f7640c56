package dev.cantus.cli.ctl;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a line at white space. Single or double quotes keep a word together, and nothing is ever expanded. */
final class Words {
    private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");
    private static final Pattern WORD = Pattern.compile("\\G\\s*+((?:[^\\s'\"]++|" + QUOTED + ")++)");

    private Words() {}

    static boolean isFarewell(List<String> words) {
        return words.equals(List.of("exit")) || words.equals(List.of("quit"));
    }

    /** Returns no words for a blank line, or a comment, which starts with {@code #}. */
    static List<String> split(String line) {
        List<String> words = new ArrayList<>();
        if (line.stripLeading().startsWith("#")) {
            return words;
        }
        int end = 0;
        for (Matcher word = WORD.matcher(line); word.find(); end = word.end()) {
            words.add(QUOTED.matcher(word.group(1)).replaceAll("$1$2"));
        }
        if (!line.substring(end).isBlank()) {
            throw new IllegalArgumentException(
                    "a quote is not closed: " + line.substring(end).strip());
        }
        return words;
    }
}
