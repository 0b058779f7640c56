package dev.cantus.network.text;

/** A file or flag that cannot be used. The message is one line for the user: {@code FILE:LINE: cause}. */
public class BadInputException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Blames a line of a file, counted from 1. */
    public BadInputException(String source, int line, String cause) {
        this(source + ":" + line, cause);
    }

    /** Blames something that has no lines, such as the flag {@code --cycle 10}. */
    public BadInputException(String place, String cause) {
        super(FileWarnings.format(place, cause));
    }
}
