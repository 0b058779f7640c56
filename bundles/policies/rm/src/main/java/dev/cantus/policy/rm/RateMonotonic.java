package dev.cantus.policy.rm;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import org.osgi.service.component.annotations.Component;

/** Sends first the stream with the shortest period, so that slow streams never add to the jitter of fast ones. */
@Component
public final class RateMonotonic implements SchedulingPolicy {
    @Override
    public String name() {
        return "rm";
    }

    @Override
    public int compare(Instance a, Instance b) {
        return Integer.compare(a.periodCycles(), b.periodCycles());
    }
}
