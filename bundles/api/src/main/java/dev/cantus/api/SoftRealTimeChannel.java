package dev.cantus.api;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A soft real-time event channel (SRTEC). Nothing is reserved: the events of all nodes go earliest deadline first, in
 * the time that hard traffic leaves. An event fits one frame: 8 bytes, or 64 on CAN FD.
 */
@ProviderType
public interface SoftRealTimeChannel extends EventChannel {
    /**
     * Starts to publish, and returns at once. An event that {@linkplain Fault.DeadlineMissed misses its deadline} is
     * still sent, until it {@linkplain Fault.Expired expires}.
     */
    SoftPublisher announce(Soft terms, FaultHandler faults);
}
