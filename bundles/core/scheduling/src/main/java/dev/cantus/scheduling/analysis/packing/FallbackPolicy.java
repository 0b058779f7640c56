package dev.cantus.scheduling.analysis.packing;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;

/** The built-in policy, which has no preference and so leaves the order to the master: earliest deadline first. */
public final class FallbackPolicy {

    public static final SchedulingPolicy POLICY = new SchedulingPolicy() {
        @Override
        public String name() {
            return "fallback";
        }

        @Override
        public int compare(Instance a, Instance b) {
            return 0;
        }
    };

    private FallbackPolicy() {}
}
