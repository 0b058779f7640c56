package dev.cantus.node.cycle;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.KeepAlive;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;
import java.util.BitSet;

/**
 * A node's part in sharing the control frames. It counts them against each cycle's budget, and makes the nodes take
 * turns: one that has sent a request waits until every other that it competes with has had a chance. Arbitration alone
 * would always favour the lowest number, and a queued bus the most punctual host.
 */
public final class ControlBudget {
    private final NodeState node;
    private final BitSet heardSince = new BitSet(Identifier.NODES + 1);
    private int framesSeen;
    private boolean requestsBarred;
    private boolean contending;
    private boolean served;
    private long busyCycles;

    public ControlBudget(NodeState node) {
        this.node = node;
    }

    /** Returns whether a control frame of this priority may be offered now. */
    public boolean allows(int priority, BusParameters bus) {
        return framesSeen < bus.controlFrames() && !(requestsBarred && priority == Priority.REQUEST);
    }

    /** Returns whether the node may begin a request or send a keep-alive. */
    public boolean hasTurn() {
        return !served;
    }

    /** Returns how many cycles had no control frame to spare. */
    public long busyCycles() {
        return busyCycles;
    }

    /** In the cycle after a probe, the budget is left to the answers. */
    public void onTrigger(Trigger trigger, boolean answersDue) {
        framesSeen += trigger.retime() == Retime.NONE ? 0 : 1;
        requestsBarred = answersDue;
        contending = !answersDue && trigger.mayContend(node.number());
    }

    public void onControlFrame(CanFrame frame) {
        framesSeen++;
        int tag = Identifier.tag(frame.id());
        boolean endsTurn = ControlTag.isSegment(tag) ? ControlTag.isLast(tag) : KeepAlive.tags(frame) > 0;
        if (Identifier.priority(frame.id()) != Priority.REQUEST || !endsTurn) {
            return;
        }
        int sender = Identifier.node(frame.id());
        if (sender == node.number()) {
            served = true;
            heardSince.clear();
        } else {
            // A node that sends a second time has seen the round end, or takes no turns.
            served &= !heardSince.get(sender);
            heardSince.set(sender);
        }
    }

    /** An abortable bus may have room for fewer frames than the budget, so only silence shows there that nobody waits. */
    public void onNewCycle(BusParameters bus) {
        boolean spare = framesSeen < (bus.abortable() ? 1 : bus.controlFrames());
        served &= !(spare && contending);
        busyCycles += spare ? 0 : 1;
        framesSeen = 0;
        contending = false;
    }
}
