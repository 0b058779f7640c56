package dev.cantus.master.dispatch;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;

/**
 * Shares the asynchronous window where frames cannot be aborted. Each node that may offer a frame may still have one
 * waiting at the last instant for offers, so that instant comes early enough for all of them to drain. Where that
 * would take more than half of the window, the nodes take turns from cycle to cycle.
 *
 * <p>A turn in which the master takes the control budget is of use to soft and bulk frames alone. So the cycles that the
 * master leaves to the nodes have a rotation of their own, and every second one goes to a preferred node, if there is one.
 */
final class ContentionLimiter {
    private final BusParameters bus;
    private int nextForRequests;
    private int nextForData;
    private int afterThisTurn;
    private boolean preferring;
    private boolean preferredLast;

    ContentionLimiter(BusParameters bus) {
        this.bus = bus;
    }

    /** Returns the time that contenders and answers to a probe can have of a window, from the start of the cycle. */
    long roomNs(long openNs, long closeNs, long reservedNs) {
        return closeNs
                - reservedNs
                - bus.errorReserveNs()
                - bus.longestFrameNs()
                - openNs
                - bus.hostLatencyNs()
                - Trigger.roundingNs(bus);
    }

    /**
     * Writes this cycle's share into the trigger.
     *
     * @param reservedNs the room for sporadic and supported frames, and for answers to a probe
     * @param alone whether the preferred node has its cycles to itself
     */
    void share(
            Trigger trigger,
            long openNs,
            long closeNs,
            long reservedNs,
            int nodes,
            ControlTurns.Owner owner,
            int preferred,
            boolean alone) {
        long frameNs = bus.longestFrameNs();
        long mastersNs = trigger.retime() == Retime.NONE ? frameNs : 0;
        long roomNs = roomNs(openNs, closeNs, reservedNs) + frameNs - mastersNs;
        int affordable = roomNs < frameNs ? 0 : (int) Math.min(nodes, Math.max(1, roomNs / 2 / frameNs));
        boolean forRequests = owner == ControlTurns.Owner.NODES;
        preferring =
                forRequests && !preferredLast && preferred >= 0 && preferred < nodes && (alone || affordable < nodes);
        int first = affordable == nodes ? 0 : (forRequests ? nextForRequests : nextForData) % nodes;
        int contenders = Math.min(affordable, nodes - first);
        afterThisTurn = forRequests && !preferring ? (first + contenders) % nodes : nextForRequests;
        nextForData = forRequests ? nextForData : (first + contenders) % nodes;
        if (preferring) {
            contenders = alone ? Math.min(1, affordable) : affordable;
            first = Math.min(preferred, nodes - contenders);
        }
        trigger.setContention(
                closeNs - reservedNs - bus.errorReserveNs() - mastersNs - contenders * frameNs, first, contenders);
    }

    /** The master has left the last cycle to the nodes, so its contenders have had their turn. */
    void onTurnTaken() {
        nextForRequests = afterThisTurn;
        preferredLast = preferring;
    }
}
