package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.ArrayList;
import java.util.List;

/** Derives the rows of the action and reaction tables from the virtual schedule. */
final class ReactionBuilder {
    private ReactionBuilder() {}

    /**
     * Gives each scheduled frame two triggers: the frame before it, and the last one before that from another node. In
     * linear time the start stands in for those that are lacking.
     */
    static List<Reaction> of(List<ScheduledFrame> frames, BusParameters bus, boolean linear) {
        List<Reaction> rows = new ArrayList<>();
        for (int action = 0; action < frames.size(); action++) {
            ScheduledFrame frame = frames.get(action);
            int firstNode = TimeSlot.ANY_NODE;
            int found = 0;
            for (int i = action - 1; found < 2 && i > (linear ? -1 : action - frames.size()); i--) {
                int trigger = Math.floorMod(i, frames.size());
                ScheduledFrame before = frames.get(trigger);
                if (before.canTrigger() && before.node() != firstNode) {
                    long dueNs =
                            found++ == 1 && frame.shiftsLeft() ? shiftedNs(frames, bus, i, action) : frame.offerNs();
                    long endNs = before.nominalEndNs() - (i < 0 ? bus.cycleNs() : 0);
                    rows.add(new Reaction(trigger, Math.max(0, dueNs - endNs), action));
                    firstNode = before.node();
                }
            }
            if (linear && found < 2) {
                rows.add(new Reaction(Reaction.START, frame.earliestNs(), action));
            }
        }
        return rows;
    }

    /** Takes the place of the frame after the trigger, but so much later that this one waits if that one does come. */
    private static long shiftedNs(List<ScheduledFrame> frames, BusParameters bus, int trigger, int action) {
        ScheduledFrame displaced = frames.get(Math.max(trigger + 1, action - 1));
        return displaced.offerNs() + bus.hostLatencyNs() + bus.timing().bitsNs(1);
    }
}
