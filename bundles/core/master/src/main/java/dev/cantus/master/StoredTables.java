package dev.cantus.master;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;

/**
 * What a master remembers from an earlier run.
 *
 * @param policy the name of the one that was chosen
 * @param bus the parameters under which the roster was made
 * @param cycle a cycle that had not begun then
 * @param cycleZeroNs when cycle 0 started, on the node's clock
 * @param stray whether it has found another master leading, and has never led itself
 */
public record StoredTables(
        Roster roster, String policy, BusParameters bus, long cycle, long cycleZeroNs, boolean stray) {
    /** Returns whether it shows that this has been a master of other nodes, under these parameters. */
    public boolean establishes(BusParameters configured) {
        return !stray && bus.equals(configured) && roster.nodes().size() > 1;
    }
}
