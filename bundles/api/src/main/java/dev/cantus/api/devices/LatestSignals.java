package dev.cantus.api.devices;

import dev.cantus.api.Subscription;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A subscription that keeps only the latest frame, for a control loop that runs at its own pace. */
@ProviderType
public interface LatestSignals extends Subscription {
    /** Returns the latest frame, whatever its {@linkplain Signals#age() age}, or nothing if none has come. */
    Optional<Signals> read();
}
