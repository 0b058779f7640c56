package dev.cantus.api;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** A publisher or a subscription. It exists at once, and works as soon as the master has answered. */
@ProviderType
public interface Handle extends AutoCloseable {
    /** How far a handle has got. */
    enum State {
        /** The master has not answered yet, or has restarted and is being asked again. */
        WAITING,
        /** The subject is bound, and a publisher's stream is admitted. */
        READY,
        /** The master said no, for the reason in a {@link Fault.Refused}. This is final. */
        REFUSED,
        /** It was closed. */
        CLOSED
    }

    /** Returns the subject. */
    String subject();

    /** Returns how far it has got. */
    State state();

    /**
     * Returns a new future that completes when this handle is first ready. It fails with a {@link RefusedException} if the
     * master refuses, and is cancelled if the handle is closed before either.
     */
    CompletableFuture<Void> ready();

    /**
     * Cancels the publication or subscription, and frees what was reserved for it. Events that are still queued are
     * dropped. A handler that is running may finish, and none is called again.
     */
    @Override
    void close();
}
