package dev.cantus.shell.options;

import picocli.CommandLine.Option;

/** The options that end a command which would otherwise run until Ctrl-C, for that command to mix in. */
public final class RunLimits {
    @Option(names = "--count", paramLabel = "N", description = "End after so many have come.")
    public long count = Long.MAX_VALUE;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "End after so long; with status 1 if --count is not reached.")
    private double seconds = Double.MAX_VALUE;

    /** Throws IllegalArgumentException for a limit that makes no sense. */
    public void check() {
        if (count < 1) {
            throw new IllegalArgumentException("--count is at least 1");
        }
        if (Double.isNaN(seconds) || seconds <= 0) {
            throw new IllegalArgumentException("--seconds is more than 0");
        }
    }

    public boolean endless() {
        return count == Long.MAX_VALUE && seconds == Double.MAX_VALUE;
    }

    public long lengthNs() {
        return (long) (seconds * 1e9);
    }

    /** Throws IllegalStateException if the time ran out before {@code --count} events or frames had come. */
    public void requireCount(long taken, String things) {
        if (count != Long.MAX_VALUE && taken < count) {
            throw new IllegalStateException("only " + taken + " of " + count + " " + things + " came in time");
        }
    }
}
