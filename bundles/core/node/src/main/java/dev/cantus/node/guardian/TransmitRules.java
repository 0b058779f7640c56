package dev.cantus.node.guardian;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import org.jspecify.annotations.Nullable;

/** What a node may send, and when. Each judgement is a violation, or null for a frame that is in order. */
interface TransmitRules {
    /** Sees each frame on the bus, the node's own too. */
    void onFrame(CanFrame frame, long endNs);

    void advanceTo(long nowNs);

    @Nullable
    Violation judge(CanFrame frame, long nowNs);

    /** A frame that was in order has gone into the controller. */
    void admit(CanFrame frame, int token);

    /** The node has offered all that it has. */
    void onSettled(long nowNs);

    /** Returns from when an asynchronous frame must be out of the controller, or {@link CanPort#NEVER}. */
    long cutoffNs(int length);

    /** Judges an asynchronous frame that is still in the controller. */
    @Nullable
    Violation judgeStay(int priority, int length, long nowNs);
}
