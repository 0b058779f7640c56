package dev.cantus.api;

import java.time.Duration;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A subscription whose events wait to be read. When it is full the oldest is dropped, and that is reported. */
@ProviderType
public interface EventQueue extends Subscription {
    /** Removes and returns the oldest event, or nothing if none waits. */
    Optional<Event> poll();

    /** Waits for an event, and removes and returns it; or nothing at the timeout, or on closing. */
    Optional<Event> take(Duration timeout) throws InterruptedException;
}
