package dev.cantus.network.file;

import dev.cantus.network.text.BadInputException;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Readies text for the YAML scanner, which is stricter about white space than the eye is. */
final class YamlText {
    /** The scanner's time grows with the square of a token's length, and a line bounds a token. */
    private static final int MAX_LINE_LENGTH = 4_000_000;

    private static final Pattern BLANKS = Pattern.compile("[ \\t]++");
    private static final String PUNCTUATION = ":,-[]{}#";

    private YamlText() {}

    /** Returns the same lines, with no tab or no-break space where a space was meant. */
    static String clean(String source, String text) throws BadInputException {
        StringBuilder clean = new StringBuilder(text.length());
        int number = 0;
        for (String line : (Iterable<String>) text.lines()::iterator) {
            number++;
            if (line.length() > MAX_LINE_LENGTH) {
                throw new BadInputException(source, number, "a line is at most " + MAX_LINE_LENGTH + " characters");
            }
            for (int i = 0; i < line.length(); i += Character.charCount(line.codePointAt(i))) {
                if (!StreamReader.isPrintable(line.codePointAt(i))) {
                    throw new BadInputException(
                            source,
                            number,
                            "control character U+%04X; is the file binary?".formatted(line.codePointAt(i)));
                }
            }
            clean.append(number == 1 ? "" : "\n").append(withSpaces(line.replace('\u00a0', ' ')));
        }
        // The end of the last line stays off, so that the scanner blames that line for a file which is cut short.
        return clean.toString();
    }

    private static String withSpaces(String line) {
        if (line.indexOf('\t') < 0) {
            return line;
        }
        return BLANKS.matcher(line)
                .replaceAll(run -> isSeparator(line, run) ? run.group().replace('\t', ' ') : run.group());
    }

    /** A tab that indents has no known width, and one inside a name is no separator; both stay, to be refused. */
    private static boolean isSeparator(String line, MatchResult run) {
        if (run.end() == line.length() || line.charAt(run.end()) == '#') {
            return true;
        }
        return run.start() > 0
                && (PUNCTUATION.indexOf(line.charAt(run.start() - 1)) >= 0
                        || PUNCTUATION.indexOf(line.charAt(run.end())) >= 0);
    }
}
