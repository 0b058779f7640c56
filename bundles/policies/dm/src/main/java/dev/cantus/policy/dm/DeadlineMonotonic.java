package dev.cantus.policy.dm;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import org.osgi.service.component.annotations.Component;

/** Sends first the stream with the shortest deadline, however long its period. */
@Component
public final class DeadlineMonotonic implements SchedulingPolicy {
    @Override
    public String name() {
        return "dm";
    }

    @Override
    public int compare(Instance a, Instance b) {
        return Integer.compare(a.deadlineCycles(), b.deadlineCycles());
    }
}
