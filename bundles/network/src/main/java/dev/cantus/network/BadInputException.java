package dev.cantus.network;

import java.util.regex.Pattern;

/** A file or flag that cannot be used. The message is one line for the user: {@code FILE:LINE: cause}. */
public class BadInputException extends Exception {
    private static final long serialVersionUID = 1L;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
    private static final int MAX_LENGTH = 600;

    /** Blames a line of a file, counted from 1. */
    public BadInputException(String source, int line, String cause) {
        this(source + ":" + line, cause);
    }

    /** Blames something that has no lines, such as the flag {@code --cycle 10}. */
    public BadInputException(String place, String cause) {
        super(oneLine(place) + ": " + oneLine(cause));
    }

    /** A cause quotes the input, which may be of any length and hold line breaks or a terminal's escape codes. */
    private static String oneLine(String text) {
        String brief = text.length() <= MAX_LENGTH
                ? text
                : text.substring(0, MAX_LENGTH / 2) + "..." + text.substring(text.length() - MAX_LENGTH / 2);
        return UNPRINTABLE.matcher(brief).replaceAll("?");
    }
}
