package dev.cantus.master.dispatch;

/**
 * Shares the control budget between the master, the search and the nodes, cycle by cycle, so that a budget of one frame
 * serves all three. The master's frames win arbitration, so the nodes' share is the cycles in which it keeps silent:
 * every second one while they use them, and every eighth otherwise. A probe waits for a notice to go first.
 */
final class ControlTurns {
    /** Whose a cycle is. The master may still send in a cycle of the nodes, unless it has to yield. */
    enum Owner {
        NODES,
        MASTER,
        ANSWERS
    }

    private static final int RUN_WHILE_NODES_SEND = 1;
    private static final int RUN_WHILE_NODES_ARE_IDLE = 7;

    /** A node that is in the middle of its requests stays preferred for so many of the nodes' cycles. */
    private static final int PREFERRED_CYCLES = 3;

    private Owner owner = Owner.MASTER;
    private boolean open;
    private boolean yielding;
    private boolean masterSent = true;
    private boolean requestHeard;
    private boolean nodesSend;
    private boolean probeIsNext = true;
    private int run;
    private int preferred = ControlQueues.NOBODY;
    private int preferredCycles;

    /** Ends a cycle that had a trigger, and returns whether the master has left it to the nodes. */
    boolean endCycle() {
        boolean left = !masterSent;
        run = left ? 0 : run + 1;
        nodesSend = left ? requestHeard : nodesSend;
        preferred = left && --preferredCycles <= 0 ? ControlQueues.NOBODY : preferred;
        return left;
    }

    /** Returns whether a node has sent a request frame in this cycle. */
    boolean isRequestHeard() {
        return requestHeard;
    }

    /** A retime takes the place of a control frame of the master's. */
    Owner beginCycle(boolean answersDue, boolean beaconDue, boolean masterWaits, boolean retimes) {
        yielding = run >= (nodesSend ? RUN_WHILE_NODES_SEND : RUN_WHILE_NODES_ARE_IDLE);
        masterSent = answersDue || retimes;
        requestHeard = false;
        owner = answersDue
                ? Owner.ANSWERS
                : beaconDue || retimes || (masterWaits && !yielding) ? Owner.MASTER : Owner.NODES;
        return owner;
    }

    /** Says whether the master is sure enough of its lead to send control frames. */
    void setOpen(boolean now) {
        open = now;
    }

    boolean beaconMayGo() {
        return open && owner != Owner.ANSWERS;
    }

    boolean masterMaySend() {
        return beaconMayGo() && !yielding;
    }

    boolean probeMayGo(boolean noticeWaits) {
        return masterMaySend() && (probeIsNext || !noticeWaits);
    }

    void onWordSent(boolean probe) {
        masterSent = true;
        probeIsNext &= !probe;
    }

    void onNoticeSent() {
        masterSent = true;
        probeIsNext = true;
    }

    void onRequestFrame() {
        requestHeard = true;
    }

    /** This node is likely to have a request frame next, so it should not have to wait for its turn to contend. */
    void prefer(int node) {
        if (node != ControlQueues.NOBODY) {
            preferred = node;
            preferredCycles = PREFERRED_CYCLES;
        }
    }

    int preferred() {
        return preferred;
    }
}
