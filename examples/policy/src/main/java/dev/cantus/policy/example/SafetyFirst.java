package dev.cantus.policy.example;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.Comparator;
import org.osgi.service.component.annotations.Component;

/** Sends the subjects under {@code safety/} before all others, and within each group the nearest deadline first. */
@Component
public final class SafetyFirst implements SchedulingPolicy {
    private static final Comparator<Instance> ORDER = Comparator.comparingInt(
                    (Instance instance) -> instance.subject().startsWith("safety/") ? 0 : 1)
            .thenComparingInt(Instance::cyclesLeft);

    @Override
    public String name() {
        return "safety-first";
    }

    @Override
    public int compare(Instance a, Instance b) {
        return ORDER.compare(a, b);
    }
}
