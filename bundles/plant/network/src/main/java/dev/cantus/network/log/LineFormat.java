package dev.cantus.network.log;

/** A format of text logs. An instance reads one file, and may remember its headers. */
interface LineFormat {
    /** Throws IllegalArgumentException, with the cause, for a line that makes no sense. */
    LogItem parse(String line);

    default boolean isComment(String line) {
        return line.startsWith("#");
    }
}
