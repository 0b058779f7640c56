package dev.cantus.policy.contract;

import dev.cantus.scheduling.Instance;

/** A made-up instance. */
record Sample(String subject, int periodCycles, int deadlineCycles, int cyclesLeft, long transmissionNs)
        implements Instance {
    static final long CYCLE_NS = 10_000_000;

    @Override
    public long laxityNs() {
        return cyclesLeft * CYCLE_NS - transmissionNs;
    }
}
