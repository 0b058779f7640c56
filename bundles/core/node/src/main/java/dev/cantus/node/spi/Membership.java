package dev.cantus.node.spi;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.grants.FixedPlan;
import org.jspecify.annotations.Nullable;

/**
 * Where a node stands on its bus.
 *
 * @param number its number, or {@link Node#NO_NUMBER}
 * @param bus the master's parameters, once heard, or those of the plan
 * @param problem why it cannot join, or an empty text
 * @param plan what it follows on a bus with no master
 */
public record Membership(
        int number,
        @Nullable BusParameters bus,
        String problem,
        @Nullable FixedPlan plan) {
    public Membership(int number, @Nullable BusParameters bus, String problem) {
        this(number, bus, problem, null);
    }

    public boolean joined() {
        return number != Node.NO_NUMBER;
    }
}
