package dev.cantus.policy.dm;

import dev.cantus.policy.contract.PolicyContract;
import dev.cantus.scheduling.SchedulingPolicy;
import org.junit.jupiter.api.Test;

class DeadlineMonotonicTest extends PolicyContract {
    @Override
    protected SchedulingPolicy policy() {
        return new DeadlineMonotonic();
    }

    @Test
    void theShortestDeadlineGoesFirst() {
        assertGoesFirst(instance("a", 20, 3, 3, 100_000), instance("b", 4, 4, 1, 300_000));
    }
}
