package dev.cantus.api;

import org.osgi.annotation.versioning.ProviderType;

/** An interest in a subject, until it is closed. */
@ProviderType
public interface Subscription extends Handle {

    /**
     * Returns whether the master has a stream of the subject, or a plain device is declared to send it. A publisher whose gateway has died
     * counts until its stream is reclaimed, and a {@linkplain Soft#local() local} one does not count.
     *
     * @since 1.1
     */
    default boolean isPublished() {
        return state() == State.READY;
    }
}
