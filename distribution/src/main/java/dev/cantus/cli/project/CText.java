package dev.cantus.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Users' text as parts of C, in plain ASCII. It hands out each name of one scope only once, in either letter case. */
final class CText {
    private static final String RESERVED = """
        auto bool break case char class const continue default delete do double else enum extern false float for goto if inline int \
        linux long new null operator private public register restrict return short signed sizeof static struct switch template this \
        true typedef union unix unsigned void volatile while value payload raw main and asm errno not or stderr stdin stdout typeof xor""";

    private static final Pattern OTHER_LETTER = Pattern.compile("[\\p{L}&&\\P{ASCII}]");

    private final Set<String> taken = new HashSet<>(List.of(RESERVED.split(" ")));

    /** Returns a name that is free, also with each of these endings. */
    String name(String text, String... endings) {
        String plain = OTHER_LETTER
                .matcher(Normalizer.normalize(text, Normalizer.Form.NFD).replaceAll("\\p{M}", ""))
                .replaceAll(letter -> "u%04x".formatted(letter.group().codePointAt(0)))
                .replaceAll("[^A-Za-z0-9]+", "_")
                .replaceAll("^_|_$", "")
                .replaceFirst("(?i)^(?=\\d|$|cantus_|.*_t$)", "x");
        for (int number = 1; ; number++) {
            String name = number == 1 ? plain : plain + "_" + number;
            List<String> all = Stream.concat(Stream.of(""), Stream.of(endings))
                    .map(ending -> (name + ending).toLowerCase(Locale.ROOT))
                    .toList();
            if (all.stream().noneMatch(taken::contains)) {
                taken.addAll(all);
                return name;
            }
        }
    }

    /** A question mark could start a trigraph. */
    static String literal(String text) {
        StringBuilder literal = new StringBuilder("\"");
        for (byte next : text.getBytes(UTF_8)) {
            boolean plain = next >= ' ' && next <= '~' && "\"\\?".indexOf(next) < 0;
            literal.append(plain ? Character.toString(next) : "\\%03o".formatted(next & 0xFF));
        }
        return literal + "\"";
    }

    static String comment(String text) {
        return "/* " + text.replaceAll("[^ -~]|\\?", ".").replace("*/", "* /").replace("/*", "/ *") + " */";
    }
}
