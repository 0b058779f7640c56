package dev.cantus.cli.home;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** A problem that the operator can mend. The message says all there is to say, on one line. */
public final class GatewayException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public GatewayException(String message) {
        super(message);
    }

    public GatewayException(String message, Throwable cause) {
        super(message + ": " + explain(cause), cause);
    }

    /** Puts a failure and its root cause into words. */
    public static String explain(Throwable failure) {
        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        // These three have only a path for a message.
        if (failure instanceof AccessDeniedException) {
            return "no permission for " + message;
        } else if (failure instanceof NoSuchFileException) {
            return message + " does not exist";
        } else if (failure instanceof FileAlreadyExistsException) {
            return message + " is in the way";
        }
        Throwable cause = failure.getCause();
        return cause == null || failure instanceof GatewayException ? message : message + " (" + cause + ")";
    }
}
