package dev.cantus.scheduling.analysis.packing;

import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import java.util.Random;

/**
 * A first look at a policy, on made-up instances. A lightly loaded bus never needs a policy's order, and would
 * otherwise accept one that fails as soon as it matters.
 */
public final class PolicyScreening {
    private static final int STREAMS = 24;
    private static final long CYCLE_NS = 10_000_000;

    private PolicyScreening() {}

    /**
     * Returns the policy's fingerprint: 32 bits that stand for its order of the instances, by which two gateways can tell
     * that their policies of one name differ. It throws whatever the policy throws, and {@link UntrustedPolicyException}
     * if its order is no order.
     */
    public static long check(SchedulingPolicy policy) {
        Random random = new Random(1);
        Backlog backlog = Backlog.empty(0);
        for (int slot = 0; slot < STREAMS; slot++) {
            int period = 1 + random.nextInt(12);
            int deadline = 1 + random.nextInt(period);
            backlog = backlog.with(
                    new PeriodicStream(
                            slot, "sample/" + slot, 160_000 + 20_000L * random.nextInt(9), period, deadline, 0),
                    -random.nextInt(deadline));
        }
        return new WindowPacker(policy, CYCLE_NS, CYCLE_NS, backlog.streams()).checkEveryPair(backlog);
    }
}
