package dev.cantus.api;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** The publisher of a sporadic stream. */
@ProviderType
public interface SporadicPublisher extends Publisher {
    /**
     * Asks for another minimum interval and deadline, and returns at once. The old ones hold until the master admits the
     * new, and for good if it does not.
     *
     * @return completes on admission, or fails with a {@link RefusedException}
     */
    CompletableFuture<Void> change(Duration minInterval, Duration deadline);
}
