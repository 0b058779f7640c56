package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Token.Kind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A keyword and its tokens, to be read from left to right. A reading that fails spoils this statement only. */
final class Statement {
    private static final Pattern DECIMAL =
            Pattern.compile("[+-]?(?:\\d{1,400}+(?:\\.\\d{0,400}+)?|\\.\\d{1,400}+)(?:[eE][+-]?\\d{1,3})?");
    private static final Pattern HEXADECIMAL = Pattern.compile("0[xX]\\p{XDigit}{1,16}");

    /** The statement does not say what its keyword promises. */
    static final class Malformed extends Exception {
        private static final long serialVersionUID = 1L;

        /** Whether the statement was right as far as it went. */
        final boolean incomplete;

        Malformed(String cause) {
            this(cause, false);
        }

        private Malformed(String cause, boolean incomplete) {
            // No stack trace: a broken file may cause a million of these.
            super(cause, null, false, false);
            this.incomplete = incomplete;
        }
    }

    /** What ended a statement. */
    enum End {
        SEMICOLON,
        NEXT_STATEMENT,
        /** The end of the file, after a line end. */
        LAST_LINE,
        /** The end of the file, in the middle of a line. */
        MID_LINE
    }

    private final Token head;
    private final List<Token> tokens;
    private final End end;
    private int next;

    Statement(Token head, List<Token> tokens, End end) {
        this.head = head;
        this.tokens = tokens;
        this.end = end;
    }

    static boolean isNumber(String text) {
        return DECIMAL.matcher(text).matches();
    }

    String keyword() {
        return head.text();
    }

    int line() {
        return head.line();
    }

    End end() {
        return end;
    }

    /** Returns the last token, which is the keyword if there is no other. */
    Token last() {
        return tokens.isEmpty() ? head : tokens.get(tokens.size() - 1);
    }

    boolean hasMore() {
        return next < tokens.size();
    }

    /** Returns the next token without taking it. Only for a statement that has more. */
    Token peek() {
        return tokens.get(next);
    }

    boolean at(Kind kind) {
        return hasMore() && peek().kind() == kind;
    }

    boolean atInteger() {
        return at(Kind.WORD)
                && (isNumber(peek().text())
                        || HEXADECIMAL.matcher(peek().text()).matches());
    }

    /** Takes the punctuation if it comes next. */
    boolean skip(char punctuation) {
        boolean found = hasMore() && peek().is(punctuation);
        next += found ? 1 : 0;
        return found;
    }

    void expect(char punctuation) throws Malformed {
        if (!skip(punctuation)) {
            throw expected("'" + punctuation + "'");
        }
    }

    String word(String what) throws Malformed {
        if (!at(Kind.WORD)) {
            throw expected(what);
        }
        return tokens.get(next++).text();
    }

    /** Takes a string or a word, since writers both quote numbers and leave the quotes off names. */
    String text(String what) throws Malformed {
        return at(Kind.STRING) ? tokens.get(next++).text() : word(what);
    }

    /** Takes an integer, which may be written as {@code 0x1F}, {@code 8.0} or {@code 1e3}. Beyond 64 bits it wraps. */
    long integer(String what) throws Malformed {
        if (!atInteger()) {
            throw expected(what);
        }
        String digits = word(what);
        return isNumber(digits) ? new BigDecimal(digits).longValue() : Long.parseUnsignedLong(digits.substring(2), 16);
    }

    int integer(String what, int min, int max) throws Malformed {
        long value = integer(what);
        if (value < min || value > max) {
            throw new Malformed("%s is from %d to %d, not %d".formatted(what, min, max, value));
        }
        return (int) value;
    }

    double number(String what) throws Malformed {
        if (!at(Kind.WORD) || !isNumber(peek().text())) {
            throw expected(what);
        }
        return Double.parseDouble(word(what));
    }

    /** Takes a name up to its colon, as the words that spaces part. Brackets belong to the word: {@code Cell[0]}. */
    List<String> wordsBeforeColon(String what) throws Malformed {
        List<StringBuilder> words = new ArrayList<>();
        boolean glued = false;
        while (!skip(':')) {
            if (!hasMore() || peek().is('|') || (peek().startsLine() && !words.isEmpty())) {
                throw expected("':'");
            }
            Token token = tokens.get(next++);
            if (words.isEmpty() || (token.isWord() && !glued)) {
                words.add(new StringBuilder());
            }
            words.get(words.size() - 1).append(token.text());
            glued = token.is('[') || token.is('(') || token.is(',');
        }
        if (words.isEmpty()) {
            throw new Malformed("expected " + what + " before ':'");
        }
        return words.stream().map(StringBuilder::toString).toList();
    }

    /** Takes names that commas or spaces part, up to the end of the line; a comma carries the list over it. */
    List<String> namesOnLine() {
        List<String> names = new ArrayList<>();
        boolean comma = skip(',');
        while (at(Kind.WORD) && (comma || !peek().startsLine())) {
            names.add(tokens.get(next++).text());
            comma = skip(',');
        }
        return names;
    }

    /** Takes all the rest, and returns the names in it. */
    List<String> remainingNames() {
        List<Token> rest = tokens.subList(next, tokens.size());
        next = tokens.size();
        return rest.stream().filter(Token::isWord).map(Token::text).toList();
    }

    private Malformed expected(String what) {
        return new Malformed("expected " + what + (hasMore() ? ", not '" + peek().text() + "'" : ""), !hasMore());
    }
}
