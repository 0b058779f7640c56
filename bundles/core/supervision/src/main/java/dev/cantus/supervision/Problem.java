package dev.cantus.supervision;

import java.util.Locale;

/**
 * Something that needs looking into.
 *
 * @param source the bus, bundle or file that it concerns, or {@code gateway}
 * @param cause what is wrong, as a sentence with no capital and no full stop
 * @param remedy what to do about it, in the same form
 */
public record Problem(Severity severity, String source, String cause, String remedy) {
    private static final String GATEWAY = "gateway";

    /** The worst comes first. */
    public enum Severity {
        /** The gateway cannot do its job. */
        DOWN,
        WARNING;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static Problem down(String cause, String remedy) {
        return new Problem(Severity.DOWN, GATEWAY, cause, remedy);
    }

    public static Problem warning(String cause, String remedy) {
        return new Problem(Severity.WARNING, GATEWAY, cause, remedy);
    }

    public Problem about(String source) {
        return new Problem(severity, source, cause, remedy);
    }

    public boolean isDown() {
        return severity == Severity.DOWN;
    }

    /** Returns the cause and the remedy on one line. */
    public String text() {
        return cause + "; " + remedy;
    }
}
