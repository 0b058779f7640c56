package dev.cantus.policy.edf;

import dev.cantus.policy.contract.PolicyContract;
import dev.cantus.scheduling.SchedulingPolicy;
import org.junit.jupiter.api.Test;

class EarliestDeadlineFirstTest extends PolicyContract {
    @Override
    protected SchedulingPolicy policy() {
        return new EarliestDeadlineFirst();
    }

    @Test
    void theNearestDeadlineGoesFirst() {
        assertGoesFirst(instance("a", 20, 20, 1, 100_000), instance("b", 2, 2, 2, 300_000));
    }
}
