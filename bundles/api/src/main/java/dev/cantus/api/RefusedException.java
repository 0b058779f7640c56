package dev.cantus.api;

/** How {@link Handle#ready()}, or a change, fails when the master says no. The message is the reason. */
public final class RefusedException extends Exception {
    private static final long serialVersionUID = 1;

    /** Makes one with the master's reason. */
    public RefusedException(String reason) {
        super(reason);
    }
}
