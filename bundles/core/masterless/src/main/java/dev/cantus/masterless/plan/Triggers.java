package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.ArrayList;
import java.util.List;

/** Derives the rows of the action and reaction tables from the virtual schedule. */
final class Triggers {
    private Triggers() {}

    /**
     * Gives each link two triggers: the frame before it, and the last one before that from another node. In linear
     * time the start stands in for those that are lacking.
     */
    static List<Reaction> of(List<Link> links, BusParameters bus, boolean linear) {
        List<Reaction> rows = new ArrayList<>();
        for (int action = 0; action < links.size(); action++) {
            Link link = links.get(action);
            int firstNode = Slot.ANY_NODE;
            int found = 0;
            for (int i = action - 1; found < 2 && i > (linear ? -1 : action - links.size()); i--) {
                int trigger = Math.floorMod(i, links.size());
                Link before = links.get(trigger);
                if (before.canTrigger() && before.node() != firstNode) {
                    long dueNs = found++ == 1 && link.shiftsLeft() ? shiftedNs(links, bus, i, action) : link.offerNs();
                    long endNs = before.nominalEndNs() - (i < 0 ? bus.cycleNs() : 0);
                    rows.add(new Reaction(trigger, Math.max(0, dueNs - endNs), action));
                    firstNode = before.node();
                }
            }
            if (linear && found < 2) {
                rows.add(new Reaction(Reaction.START, link.earliestNs(), action));
            }
        }
        return rows;
    }

    /** Takes the place of the frame after the trigger, but so much later that this one waits if that one does come. */
    private static long shiftedNs(List<Link> links, BusParameters bus, int trigger, int action) {
        Link displaced = links.get(Math.max(trigger + 1, action - 1));
        return displaced.offerNs() + bus.hostLatencyNs() + bus.timing().bitsNs(1);
    }
}
