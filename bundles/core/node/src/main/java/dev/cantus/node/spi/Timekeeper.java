package dev.cantus.node.spi;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.grants.FixedPlan;

/** Decides when a node's frames may go on a bus with no master, and says so to its {@link TimeSlots}. It runs on the bus thread. */
public interface Timekeeper {
    FixedPlan plan();

    /** Takes charge of a node. */
    void start(TimeSlots slots, long nowNs);

    /** Sees each of Cantus's frames, the node's own too, before the subscribers do. */
    void onFrame(CanFrame frame, long endNs);

    /** Does what is due, and returns when more will be. */
    long work(long nowNs);

    /** A node as its timekeeper sees it. It knows what each stream has to send, and nothing of when. */
    interface TimeSlots {

        /** Returns the node's number, or {@link Node#NO_NUMBER} if the plan does not have it. */
        int number();

        /** The node knows the time well enough to send, so its announcements and subscriptions are answered from now on. */
        void run();

        /** Says that a round has started, for those who watch the node. */
        void onRound(long round, long startNs);

        /** Says what is wrong with the node's timing, as the rest of a sentence that starts with its name, or that nothing is. */
        void warn(String trouble);

        void count(Loss loss);

        /** Lets frames that cannot be aborted be offered until this time. */
        void openUntil(long closeNs);

        /** Gives the node the bus for as many such frames as will have ended by this time. */
        void ownUntil(long drainedByNs);

        /** Returns the period at which a stream of this node now runs, or {@link CanPort#NEVER} if it has no publisher. */
        long periodNs(int tag);

        /** Tells the publisher of a periodic stream that it is time to sample. */
        void release(int tag);

        /** Offers a stream's latest value or oldest event, and returns false if it has none. */
        boolean send(int tag, long releaseNs, long nowNs);

        /** Lets a slot go by. A periodic instance is lost, and a sporadic event waits for the next. */
        void keepBack(int tag, Loss cause);

        /**
         * Gives up a slot if another publisher's frame makes it needless, and returns whether it does: any fresh value of a
         * periodic subject, or the very event that waits here.
         */
        boolean yieldTo(int tag, CanFrame other, long endNs);

        /** Takes a stream's frame back, where that can be done. Only errors beyond the fault assumption leave one behind. */
        void withdraw(int tag, long nowNs);

        /** Offers a frame that gives the time, in the place of any that is still waiting. */
        void sendReference(CanFrame reference, long nowNs);

        void withdrawReference(long nowNs);

        /** Returns whether the node subscribes to anything, and so has a use for the ends of slots. */
        boolean isWatching();

        /** A slot has ended: what came in it is delivered, and if nothing did though it had to, that is reported. */
        void endSlot(StreamInfo stream, boolean expected, long startNs, long endNs);

        /** Puts another timekeeper in charge. The streams that its plan has as they are run on. */
        void handOver(Timekeeper successor, long nowNs);
    }
}
