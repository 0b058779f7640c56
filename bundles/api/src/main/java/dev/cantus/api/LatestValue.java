package dev.cantus.api;

import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A subscription that keeps only the latest event, for a control loop that runs at its own pace. */
@ProviderType
public interface LatestValue extends Subscription {
    /** Returns the latest event, or nothing if none has come. */
    Optional<Reading> read();
}
