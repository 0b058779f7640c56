package dev.cantus.support.text;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** How keywords may be spelt, and what a misspelt word was meant to be. */
public final class Spelling {
    private static final int MAX_LISTED = 12;

    private Spelling() {}

    /** Returns a key or keyword in its plain form: {@code Host_Latency} is {@code host-latency}. */
    public static String keyword(String text) {
        return trim(text).toLowerCase(Locale.ROOT).replace('_', '-').replace(' ', '-');
    }

    /** Strips white space, with the no-break spaces that come along when text is pasted. */
    public static String trim(String text) {
        return text.replace('\u00a0', ' ').strip();
    }

    /** Returns the complaint about a word that is none of the known ones, with the best help that there is. */
    public static String unknown(String kind, String word, Collection<String> known) {
        String complaint = "unknown " + kind + " '" + word + "'";
        Optional<String> meant = nearest(word, known);
        if (meant.isPresent()) {
            return complaint + "; did you mean '" + meant.get() + "'?";
        }
        boolean few = !known.isEmpty() && known.size() <= MAX_LISTED;
        return few ? complaint + "; expected one of " + String.join(", ", known) : complaint;
    }

    /** Returns the known word that a misspelt one was most likely meant to be. */
    public static Optional<String> nearest(String word, Collection<String> known) {
        String typed = keyword(word);
        int tolerance = Math.min(3, Math.max(1, typed.length() / 3));
        String best = null;
        for (String candidate : known) {
            if (Math.abs(candidate.length() - typed.length()) <= tolerance) {
                int edits = edits(typed, keyword(candidate));
                if (edits <= tolerance) {
                    best = candidate;
                    tolerance = edits - 1;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** Counts the insertions, deletions, substitutions and swaps of neighbours that turn one word into the other. */
    private static int edits(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int substituted = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(substituted, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
