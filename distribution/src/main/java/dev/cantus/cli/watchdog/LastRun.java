package dev.cantus.cli.watchdog;

/**
 * How the gateway's run before this one ended.
 *
 * @param cause why it died, as the rest of a sentence; or an empty text
 */
public record LastRun(End end, String cause) {
    public enum End {
        /** It was stopped, or there was none. */
        STOPPED,
        /** The whole host went down under it. */
        POWER_CUT,
        KILLED,
        /** It found that it could not go on. */
        FAILED
    }

    public boolean died() {
        return end == End.KILLED || end == End.FAILED;
    }
}
