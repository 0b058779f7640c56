package dev.cantus.api;

/**
 * How a {@linkplain RequestChannel#call call} fails.
 *
 * @since 1.1
 */
public final class CallException extends Exception {
    private static final long serialVersionUID = 1;

    /** Why a call has no reply. A later release may add reasons. */
    public enum Reason {
        /** Nobody served the subject before the timeout. The request was not sent. */
        NO_SERVER,
        /** The server's handler threw. The message says what. */
        HANDLER_FAILED,
        /** No reply came in time. The request may have run, or may yet. */
        TIMED_OUT,
        /** The request was not sent: the server's fields disagree, too many calls are open, or the master said no. */
        REFUSED,
        /** The request has run, and its reply holds what the caller's record cannot. */
        BAD_REPLY
    }

    private final Reason reason;

    /** Makes one with a sentence for a log. */
    public CallException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    /** Returns why the call has no reply. */
    public Reason reason() {
        return reason;
    }
}
