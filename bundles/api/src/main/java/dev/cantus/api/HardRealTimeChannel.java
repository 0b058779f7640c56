package dev.cantus.api;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A hard real-time event channel (HRTEC). The master admits a publisher only if its deadline, and every other that it
 * has admitted, is sure to be met. An event fits one frame: 8 bytes, or 64 on CAN FD.
 */
@ProviderType
public interface HardRealTimeChannel extends EventChannel {
    /**
     * Asks for a periodic stream, and returns at once. Subscribers get each event at its deadline exactly, whenever it
     * crossed the bus, and are told of one that is {@linkplain Fault.Missing missing} or {@linkplain Fault.Stale stale}.
     */
    PeriodicPublisher announce(Periodic terms, FaultHandler faults);

    /** Asks for a sporadic stream, and returns at once. Subscribers get each event as it arrives. */
    SporadicPublisher announce(Sporadic terms, FaultHandler faults);
}
