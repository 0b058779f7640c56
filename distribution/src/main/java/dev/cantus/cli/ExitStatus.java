package dev.cantus.cli;

/** What {@code cantus} exits with. */
final class ExitStatus {
    static final int FINE = 0;

    /** The input was understood, and the answer is no. */
    static final int REFUSED = 1;

    static final int BAD_INPUT = 2;

    private ExitStatus() {}
}
