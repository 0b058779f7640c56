package dev.cantus.api;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Requests and their replies, by subject. A subject has one server and any number of callers. Both ways are non real-time, so there is
 * no deadline but the caller's timeout. A request is run at most once, and is never sent again.
 *
 * @param <Q> the request: a record as in a {@link TypedChannel}, or {@code byte[]} of up to 64 KiB
 * @param <R> the reply, likewise
 * @since 1.1
 */
@ProviderType
public interface RequestChannel<Q, R> {

    /** Answers requests, one at a time. */
    @ConsumerType
    @FunctionalInterface
    interface Handler<Q, R> {
        /** Returns the reply. Whatever this throws reaches the caller as text, and the server as a {@link Fault.HandlerFailed}. */
        R onRequest(Q request) throws Exception;
    }

    /** Returns the subject. */
    String subject();

    /** Becomes the subject's server, and returns at once. It is refused if there is another. */
    Handle serve(Handler<Q, R> handler, FaultHandler faults);

    /**
     * Sends a request, and returns at once. If there is no server yet, the request waits for one until the timeout. Up to 256 calls of a
     * bundle may be open for one subject.
     *
     * @return completes with the reply, or fails with a {@link CallException}. It is cancelled when the bundle stops.
     */
    CompletableFuture<R> call(Q request, Duration timeout);
}
