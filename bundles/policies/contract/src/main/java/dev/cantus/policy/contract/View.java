package dev.cantus.policy.contract;

import dev.cantus.scheduling.Instance;
import java.util.function.Supplier;

/** Shows whichever instance its source has at the moment, as the master's objects do, which it reuses. */
record View(Supplier<Instance> source) implements Instance {
    @Override
    public String subject() {
        return source.get().subject();
    }

    @Override
    public int periodCycles() {
        return source.get().periodCycles();
    }

    @Override
    public int deadlineCycles() {
        return source.get().deadlineCycles();
    }

    @Override
    public int cyclesLeft() {
        return source.get().cyclesLeft();
    }

    @Override
    public long transmissionNs() {
        return source.get().transmissionNs();
    }

    @Override
    public long laxityNs() {
        return source.get().laxityNs();
    }
}
