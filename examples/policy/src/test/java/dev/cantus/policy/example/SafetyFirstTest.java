package dev.cantus.policy.example;

import dev.cantus.policy.contract.PolicyContract;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.List;
import org.junit.jupiter.api.Test;

class SafetyFirstTest extends PolicyContract {
    @Override
    protected SchedulingPolicy policy() {
        return new SafetyFirst();
    }

    @Override
    protected List<String> subjects() {
        return List.of("safety/door", "safety/stop", "oven/heat");
    }

    @Test
    void safetyGoesBeforeANearerDeadline() {
        assertGoesFirst(instance("safety/door", 20, 20, 20, 100_000), instance("oven/heat", 2, 1, 1, 300_000));
    }
}
