package dev.cantus.policy.llf;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import org.osgi.service.component.annotations.Component;

/** Sends first the instance that can wait least: the earlier deadline, and of equal ones the longer frame. */
@Component
public final class LeastLaxityFirst implements SchedulingPolicy {
    @Override
    public String name() {
        return "llf";
    }

    @Override
    public int compare(Instance a, Instance b) {
        return Long.compare(a.laxityNs(), b.laxityNs());
    }
}
