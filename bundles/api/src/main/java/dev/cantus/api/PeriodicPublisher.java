package dev.cantus.api;

import java.time.Duration;
import java.util.Optional;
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

    /** Returns the period on the bus, which is a whole number of cycles, or nothing while it is not admitted. */
    Optional<Duration> period();
}
