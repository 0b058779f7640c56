package dev.cantus.api;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The publisher of a periodic stream. Publishing replaces its value, and the bus sends the latest value once a period,
 * starting when there is one. A value that is sent again is marked stale.
 */
@ProviderType
public interface PeriodicPublisher extends Publisher {
    /**
     * Has an action run at each release, so that the application samples in step with the bus. What it publishes before
     * the cycle's hard window opens goes out in that period. It replaces any action given before.
     */
    void onRelease(Runnable action);

    /**
     * Asks for another period and deadline, and returns at once. The stream runs on without a gap: on the new times if
     * the master admits them, and otherwise on the old.
     *
     * @return completes on admission, or fails with a {@link RefusedException}
     */
    CompletableFuture<Void> change(Duration period, Duration deadline);

    /** Returns the period on the bus, which is a whole number of cycles and which an operator may change, or nothing while it is not admitted. */
    Optional<Duration> period();
}
