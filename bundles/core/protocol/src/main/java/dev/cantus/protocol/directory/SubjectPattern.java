package dev.cantus.protocol.directory;

import dev.cantus.protocol.Names;
import java.util.List;
import java.util.stream.Collectors;

/** Selects subjects by their levels, which slashes separate. A level of {@code *} stands for any one, and {@code **} for any number. */
public final class SubjectPattern {
    /** Cantus's own subjects start with this. A pattern selects them only if it starts so too. */
    public static final String OWN_SUBJECTS = "cantus/";

    private static final String ONE = "*";
    private static final String ANY = "**";

    private final String text;
    private final List<String> levels;

    /** Throws IllegalArgumentException if the text is no pattern. */
    public SubjectPattern(String text) {
        this.text = Names.check("pattern", text);
        this.levels = List.of(text.split("/", -1));
        if (levels.stream().anyMatch(level -> level.contains(ONE) && !isWildcard(level))) {
            throw new IllegalArgumentException(
                    "in the pattern " + text + ", a * or ** must be a whole level, as in tank/*/level");
        }
    }

    /** Returns what every subject that it selects starts with. */
    public String prefix() {
        return levels.stream().takeWhile(level -> !isWildcard(level)).collect(Collectors.joining("/"));
    }

    public boolean matches(String subject) {
        if (subject.startsWith(OWN_SUBJECTS) && !text.startsWith(OWN_SUBJECTS)) {
            return false;
        }
        String[] given = subject.split("/", -1);
        // Says for each number of the subject's first levels whether the pattern so far stands for them.
        boolean[] reached = new boolean[given.length + 1];
        reached[0] = true;
        for (String level : levels) {
            boolean[] next = new boolean[reached.length];
            next[0] = level.equals(ANY) && reached[0];
            for (int i = 1; i < next.length; i++) {
                next[i] = level.equals(ANY)
                        ? reached[i] || next[i - 1]
                        : reached[i - 1] && (level.equals(ONE) || level.equals(given[i - 1]));
            }
            reached = next;
        }
        return reached[given.length];
    }

    @Override
    public String toString() {
        return text;
    }

    private static boolean isWildcard(String level) {
        return level.equals(ONE) || level.equals(ANY);
    }
}
