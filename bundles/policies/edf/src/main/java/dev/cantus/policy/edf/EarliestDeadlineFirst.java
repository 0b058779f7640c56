package dev.cantus.policy.edf;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import org.osgi.service.component.annotations.Component;

/** Sends first the instance whose deadline is nearest. It fills a hard window the furthest, and is the default. */
@Component
public final class EarliestDeadlineFirst implements SchedulingPolicy {
    @Override
    public String name() {
        return "edf";
    }

    @Override
    public int compare(Instance a, Instance b) {
        return Integer.compare(a.cyclesLeft(), b.cyclesLeft());
    }
}
