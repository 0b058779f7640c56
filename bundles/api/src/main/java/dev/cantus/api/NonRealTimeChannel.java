package dev.cantus.api;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A non real-time event channel (NRTEC), for recipes, logs and firmware. An event of up to 16 MiB is sent in fragments
 * at a fixed, low priority. A subscriber gets it whole and checked, or is told that it was {@linkplain Fault.Lost lost}.
 */
@ProviderType
public interface NonRealTimeChannel extends EventChannel {
    /** Starts to publish, and returns at once. */
    Publisher announce(Bulk terms, FaultHandler faults);
}
