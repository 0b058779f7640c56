package dev.cantus.master.dispatch;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;

/**
 * Shares the asynchronous window where frames cannot be aborted. Each node that may offer a frame may still have one
 * waiting at the last instant for offers, so that instant comes early enough for all of them to drain. Where that
 * would take more than half of the window, the nodes take turns from cycle to cycle.
 */
final class ContentionLimiter {
    private final BusParameters bus;
    private int nextNode;

    ContentionLimiter(BusParameters bus) {
        this.bus = bus;
    }

    /**
     * Writes this cycle's share into the trigger.
     *
     * @param openNs when the window opens, from the start of the cycle
     * @param reservedNs the room for sporadic and supported frames, and for answers to a probe
     * @param countsAsTurn false in a cycle that bars requests, which might otherwise always fall on the same nodes
     */
    void share(Trigger trigger, long openNs, long closeNs, long reservedNs, int nodes, boolean countsAsTurn) {
        long frameNs = bus.longestFrameNs();
        long mastersNs = trigger.retime() == Retime.NONE ? frameNs : 0;
        long beforeOthersNs = closeNs - reservedNs - bus.errorReserveNs() - mastersNs;
        long roomNs = beforeOthersNs - openNs - bus.hostLatencyNs() - Trigger.roundingNs(bus);
        int affordable = roomNs < frameNs ? 0 : (int) Math.min(nodes, Math.max(1, roomNs / 2 / frameNs));
        int first = affordable == nodes ? 0 : nextNode;
        int contenders = Math.min(affordable, nodes - first);
        nextNode = countsAsTurn ? (first + contenders) % nodes : nextNode;
        trigger.setContention(beforeOthersNs - contenders * frameNs, first, contenders);
    }
}
