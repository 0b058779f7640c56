package dev.cantus.network.dbc.parser;

/**
 * A piece of a DBC file. Numbers are words: only its place tells {@code 2017_6}, a name, from {@code 20176}.
 *
 * @param text for a string, what is between the quotes, unescaped
 * @param startsLine whether it is the first token of its line
 */
record Token(Kind kind, String text, int line, boolean startsLine) {
    enum Kind {
        WORD,
        STRING,
        PUNCTUATION
    }

    boolean is(char punctuation) {
        return kind == Kind.PUNCTUATION && text.charAt(0) == punctuation;
    }

    boolean isWord() {
        return kind == Kind.WORD;
    }
}
