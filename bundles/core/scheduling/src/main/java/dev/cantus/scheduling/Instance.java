package dev.cantus.scheduling;

import org.osgi.annotation.versioning.ProviderType;

/**
 * One release of a periodic stream, which is waiting for a hard window. Its times count from the start of the cycle
 * that is being planned.
 */
@ProviderType
public interface Instance {
    /** Returns the subject that the stream publishes. */
    String subject();

    /** Returns the cycles from one release of the stream to the next. */
    int periodCycles();

    /** Returns the stream's relative deadline: in how many cycles, from a release, it must be sent. */
    int deadlineCycles();

    /** Returns how many cycles are left in which this instance can be sent in time. It is 1 in the last of them. */
    int cyclesLeft();

    /** Returns the longest that its frame takes on the wire, in nanoseconds. */
    long transmissionNs();

    /** Returns how long it could still wait and be sent in time, in nanoseconds. */
    long laxityNs();
}
