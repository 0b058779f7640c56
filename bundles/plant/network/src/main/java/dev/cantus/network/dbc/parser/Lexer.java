package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Token.Kind;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.FileWarnings;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a DBC file into tokens. The hard part is where a string ends: it may span lines, writers disagree on escapes,
 * and one stray quote must not turn the rest of the file inside out.
 */
final class Lexer {
    private static final String PUNCTUATION = ":;,|@()[]";

    /** Stricter than a keyword alone, which prose in a comment may well start a line with. */
    private static final String STATEMENT =
            "(?:BO_\\h++\\d|SG_\\h[^:\\n]{1,200}+:|CM_\\h|BA_[A-Z_]*+\\h|VAL_(?:TABLE_)?\\h|BO_TX_BU_\\h|SIG_[A-Z]++_\\h|SG_MUL_VAL_\\h|BU_\\h*+:)";

    private static final Pattern STATEMENT_LINE = Pattern.compile("\\n\\h*+" + STATEMENT);
    private static final Pattern END_OF_STATEMENT = Pattern.compile("\\h*+;\\s*+(?:\\z|" + STATEMENT + ")");
    private static final Pattern SEMICOLON = Pattern.compile("\\s*+;");
    private static final Pattern BARE_SYMBOLS = Pattern.compile("[A-Z_:\\h]*+(?://[^\\n]*+)?(?:\\n|\\z)");
    private static final Pattern SECTION_HEAD = Pattern.compile("\\h*+(?:BS_|BU_)\\h*+:");

    private final String source;
    private final String text;
    private final FileWarnings warnings;
    private int position;
    private int line = 1;
    private boolean atLineStart = true;

    Lexer(String source, String text, FileWarnings warnings) {
        this.source = source;
        this.text = text;
        this.warnings = warnings;
    }

    /** Returns the next token, or null at the end of the file. */
    @Nullable
    Token next() throws BadInputException {
        skipBlanksAndComments();
        if (position == text.length()) {
            return null;
        }
        int firstLine = line;
        boolean startsLine = atLineStart;
        atLineStart = false;
        char first = text.charAt(position);
        if (first == '"') {
            return new Token(Kind.STRING, string(), firstLine, startsLine);
        }
        if (PUNCTUATION.indexOf(first) >= 0) {
            position++;
            return new Token(Kind.PUNCTUATION, String.valueOf(first), firstLine, startsLine);
        }
        return new Token(Kind.WORD, word(), firstLine, startsLine);
    }

    /** Skips the list after {@code NS_}, whose entries are keywords that start nothing. */
    void skipSymbolList() {
        Matcher symbols = BARE_SYMBOLS.matcher(text);
        while (position < text.length()
                && !follows(SECTION_HEAD, position)
                && symbols.region(position, text.length()).lookingAt()) {
            moveTo(symbols.end());
            atLineStart = true;
        }
    }

    /** Returns whether the last token read was followed by a line end. */
    boolean lineEnded() {
        return atLineStart;
    }

    private void skipBlanksAndComments() {
        while (position < text.length()) {
            char c = text.charAt(position);
            if (isBlank(c)) {
                atLineStart |= c == '\n';
                moveTo(position + 1);
            } else if (text.startsWith("//", position) || (c == '#' && atLineStart)) {
                int end = text.indexOf('\n', position);
                position = end < 0 ? text.length() : end;
            } else {
                return;
            }
        }
    }

    private String word() {
        int start = position;
        do {
            position += text.startsWith("\\\"", position) ? 2 : 1;
        } while (position < text.length() && !endsWord(text.charAt(position)));
        return text.substring(start, position);
    }

    private boolean endsWord(char c) {
        return isBlank(c) || c == '"' || PUNCTUATION.indexOf(c) >= 0 || text.startsWith("//", position);
    }

    private String string() throws BadInputException {
        int start = position + 1;
        int quote = closingQuote(start);
        Matcher statement = STATEMENT_LINE.matcher(text).region(start, quote < 0 ? text.length() : quote);
        // A string that swallows statements has lost its closing quote, unless it ends as a comment does.
        if (statement.find() && (quote < 0 || !follows(SEMICOLON, quote + 1))) {
            return unclosed(start, statement.start());
        }
        if (quote >= 0) {
            moveTo(quote + 1);
            return text.substring(start, quote).replace("\\\"", "\"");
        }
        // After a stray quote in the last comment, the real closing one seems to open a string.
        if (follows(END_OF_STATEMENT, start)) {
            return unclosed(start, start);
        }
        throw new BadInputException(source, line, "the file is cut off in the middle of a string");
    }

    private String unclosed(int start, int end) {
        warnings.warn(line, "a quote has no partner; its string is taken to end with the statement");
        moveTo(end);
        return text.substring(start, end).strip();
    }

    /** A backslash escapes a quote, except where the statement ends: {@code "C:\logs\";} is a path. */
    private int closingQuote(int from) {
        int quote = text.indexOf('"', from);
        while (quote >= 0 && text.charAt(quote - 1) == '\\' && !follows(END_OF_STATEMENT, quote + 1)) {
            quote = text.indexOf('"', quote + 1);
        }
        return quote;
    }

    private boolean follows(Pattern pattern, int index) {
        return pattern.matcher(text).region(index, text.length()).lookingAt();
    }

    private void moveTo(int index) {
        for (; position < index; position++) {
            line += text.charAt(position) == '\n' ? 1 : 0;
        }
    }

    private static boolean isBlank(char c) {
        return c <= ' ' || Character.isSpaceChar(c);
    }
}
