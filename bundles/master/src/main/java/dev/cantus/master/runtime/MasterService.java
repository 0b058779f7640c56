package dev.cantus.master.runtime;

import dev.cantus.master.Overview;

/** The master of one bus, as a service with the property {@value dev.cantus.can.CanTransport#BUS}. For any thread. */
public interface MasterService {
    Overview overview();

    /** Returns how many triggers have been sent. */
    long cycles();

    /** Returns how many cycles had no trigger. */
    long lostCycles();
}
