package dev.cantus.policy.llf;

import dev.cantus.policy.contract.PolicyContract;
import dev.cantus.scheduling.SchedulingPolicy;
import org.junit.jupiter.api.Test;

class LeastLaxityFirstTest extends PolicyContract {
    @Override
    protected SchedulingPolicy policy() {
        return new LeastLaxityFirst();
    }

    @Test
    void ofEqualDeadlinesTheLongerFrameGoesFirst() {
        assertGoesFirst(instance("a", 20, 20, 2, 300_000), instance("b", 2, 2, 2, 100_000));
    }
}
