package dev.cantus.master.dispatch;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.trigger.Trigger;
import java.util.BitSet;

/**
 * Finds the nodes that could use a burst, on a bus that cannot abort: those that were still sending soft or bulk frames as
 * their last window closed. They get one in turn.
 */
final class BurstDemand {

    private final BitSet busy = new BitSet(Identifier.NODES + 1);
    private long closingNs = CanPort.NEVER;
    private int last;

    /** Each node that may contend in the cycle which now begins has to show again that it is busy. */
    void onTrigger(Trigger trigger, long closingFromNs) {
        closingNs = closingFromNs;
        for (int node = busy.nextSetBit(0); node >= 0; node = busy.nextSetBit(node + 1)) {
            busy.set(node, !trigger.mayContend(node));
        }
    }

    void onFrame(CanFrame frame, long endNs) {
        if (endNs >= closingNs && Identifier.priority(frame.id()) >= Priority.FIRST_SOFT) {
            busy.set(Identifier.node(frame.id()));
        }
    }

    int busyNodes() {
        return busy.cardinality();
    }

    /** Returns whose turn it is. There must be a busy node. */
    int next() {
        int after = busy.nextSetBit(last + 1);
        last = after >= 0 ? after : busy.nextSetBit(0);
        return last;
    }
}
