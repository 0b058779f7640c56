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
 *
 * <p>A node that has more to send than one frame at a time carries gets room for a burst, out of what the contenders leave. The
 * trigger can then name those only as a group of numbers, so such cycles have their own rotations too.
 */
final class ContentionLimiter {
    private final BusParameters bus;
    private final BurstDemand demand;
    private int nextForRequests;
    private int nextForData;
    private int afterThisTurn;
    private int nextGroupForRequests;
    private int nextGroupForData;
    private int groupAfterThisTurn;
    private boolean preferring;
    private boolean preferredLast;

    ContentionLimiter(BusParameters bus, BurstDemand demand) {
        this.demand = demand;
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
     * @param mayBurst whether this cycle may grant a burst
     */
    void share(
            Trigger trigger,
            long openNs,
            long closeNs,
            long reservedNs,
            int nodes,
            ControlTurns.Owner owner,
            int preferred,
            boolean alone,
            boolean mayBurst) {
        long frameNs = bus.longestFrameNs();
        long mastersNs = trigger.retime() == Retime.NONE ? frameNs : 0;
        long roomNs = roomNs(openNs, closeNs, reservedNs) + frameNs - mastersNs;
        int affordable = roomNs < frameNs ? 0 : (int) Math.min(nodes, Math.max(1, roomNs / 2 / frameNs));
        boolean forRequests = owner == ControlTurns.Owner.NODES;
        preferring =
                forRequests && !preferredLast && preferred >= 0 && preferred < nodes && (alone || affordable < nodes);
        long closingNs = closeNs - reservedNs - bus.errorReserveNs() - mastersNs;
        afterThisTurn = nextForRequests;
        groupAfterThisTurn = nextGroupForRequests;
        if (mayBurst
                && !preferring
                && leavesWireIdle(affordable)
                && shareWithBurst(trigger, closingNs, roomNs, affordable, nodes, forRequests)) {
            return;
        }
        int first = affordable == nodes ? 0 : (forRequests ? nextForRequests : nextForData) % nodes;
        int contenders = Math.min(affordable, nodes - first);
        afterThisTurn = forRequests && !preferring ? (first + contenders) % nodes : nextForRequests;
        nextForData = forRequests ? nextForData : (first + contenders) % nodes;
        if (preferring) {
            contenders = alone ? Math.min(1, affordable) : affordable;
            first = Math.min(preferred, nodes - contenders);
        }
        trigger.setContention(closingNs - contenders * frameNs, first, contenders);
    }

    /** Enough busy nodes fill the wire with one frame each, and the room for a burst would only be taken from them. */
    private boolean leavesWireIdle(int contenders) {
        int busy = Math.min(contenders, demand.busyNodes());
        return busy > 0 && (busy - 1) * bus.longestFrameNs() < bus.hostLatencyNs();
    }

    /** Returns false if there is no room for a burst. It leaves some time for offers, since an event may come late in the window. */
    private boolean shareWithBurst(
            Trigger trigger, long closingNs, long roomNs, int affordable, int nodes, boolean forRequests) {
        int groups = 1;
        while (groups <= Trigger.MAX_GROUPS && groups * affordable < nodes) {
            groups *= 2;
        }
        int contenders = (nodes + groups - 1) / groups + (groups > 1 ? 1 : 0);
        long spareNs = roomNs - contenders * bus.longestFrameNs();
        int frames =
                Trigger.longestBurst(1 + Math.max(spareNs / 2, spareNs - bus.hostLatencyNs()) / bus.longestFrameNs());
        if (frames == 1 || groups > Trigger.MAX_GROUPS) {
            return false;
        }
        int group = (forRequests ? nextGroupForRequests : nextGroupForData) % groups;
        groupAfterThisTurn = forRequests ? group + 1 : nextGroupForRequests;
        nextGroupForData = forRequests ? nextGroupForData : group + 1;
        trigger.setBurst(
                closingNs - (contenders + frames - 1) * bus.longestFrameNs(), demand.next(), frames, groups, group);
        return true;
    }

    /** The master has left the last cycle to the nodes, so its contenders have had their turn. */
    void onTurnTaken() {
        nextForRequests = afterThisTurn;
        nextGroupForRequests = groupAfterThisTurn;
        preferredLast = preferring;
    }
}
