package dev.cantus.node;

import java.time.Duration;
import org.osgi.annotation.versioning.ProviderType;

/** A hold on one or more subjects. It closes by itself when the bundle that opened it stops. */
@ProviderType
public interface Binding extends AutoCloseable {
    /**
     * Waits until the master has bound the subject and, for a sender, admitted its stream.
     *
     * @return false if that has not happened in time
     * @throws IllegalStateException if the master refused, with its reason
     */
    boolean awaitReady(Duration timeout) throws InterruptedException;

    /** Lets the subject go, and frees a sender's bandwidth. Messages that are still queued are dropped. */
    @Override
    void close();
}
