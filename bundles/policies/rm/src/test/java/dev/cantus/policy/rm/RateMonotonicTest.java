package dev.cantus.policy.rm;

import dev.cantus.policy.contract.PolicyContract;
import dev.cantus.scheduling.SchedulingPolicy;
import org.junit.jupiter.api.Test;

class RateMonotonicTest extends PolicyContract {
    @Override
    protected SchedulingPolicy policy() {
        return new RateMonotonic();
    }

    @Test
    void theShortestPeriodGoesFirst() {
        assertGoesFirst(instance("a", 4, 4, 4, 100_000), instance("b", 5, 1, 1, 300_000));
    }
}
