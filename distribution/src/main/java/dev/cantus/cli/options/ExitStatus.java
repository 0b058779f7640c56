package dev.cantus.cli.options;

/** What {@code cantus} exits with. */
public final class ExitStatus {
    public static final int FINE = 0;

    /** The input was understood, and the answer is no. */
    public static final int REFUSED = 1;

    public static final int BAD_INPUT = 2;

    private ExitStatus() {}
}
