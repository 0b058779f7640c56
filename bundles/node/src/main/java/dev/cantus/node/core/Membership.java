package dev.cantus.node.core;

import dev.cantus.protocol.BusParameters;
import org.jspecify.annotations.Nullable;

/**
 * Where a node stands on its bus.
 *
 * @param number its number, or {@link Node#NO_NUMBER}
 * @param bus the master's parameters, once heard
 * @param problem why it cannot join, or an empty text
 */
public record Membership(int number, @Nullable BusParameters bus, String problem) {
    public boolean joined() {
        return number != Node.NO_NUMBER;
    }
}
