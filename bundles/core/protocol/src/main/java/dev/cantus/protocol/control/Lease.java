package dev.cantus.protocol.control;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;

/**
 * For how long a node's number and tags stay its own while the master does not hear it. A node gives them up by itself
 * after half that time, so the master can hand them out again without reaching a node that is away.
 */
public final class Lease {
    /** A keep-alive names this tag when the node has no sporadic stream. */
    public static final int NO_STREAM = Identifier.TAGS - 1;

    private static final int RENEWALS = 8;

    private Lease() {}

    /** Returns how often a node sends a keep-alive, whatever else it sends. */
    public static long renewalCycles(BusParameters bus) {
        return Math.max(1024, 5_000_000_000L / bus.cycleNs());
    }

    /** Returns after how many cycles with no frame of its own a node gives up its number and tags. */
    public static long nodeCycles(BusParameters bus) {
        return masterCycles(bus) / 2;
    }

    /** Returns after how many cycles of silence the master may take them back. */
    public static long masterCycles(BusParameters bus) {
        return RENEWALS * renewalCycles(bus);
    }
}
