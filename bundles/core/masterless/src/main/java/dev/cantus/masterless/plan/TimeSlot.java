package dev.cantus.masterless.plan;

import dev.cantus.protocol.Identifier;

/**
 * One frame's place in the round. Times count from the start of the round, and may reach into its neighbours.
 *
 * @param stream its place in the roster, or {@link #NO_STREAM}
 * @param node who sends; in a calendar's reference time slot, {@link #ANY_NODE}
 * @param releaseNs when its publisher is told to sample
 * @param earliestNs in a chain, the earliest that it is offered; in a calendar, from when the frame of a redundant
 *     publisher makes it needless
 * @param startNs when it is offered, which is within the round
 * @param endNs by when it has arrived
 */
public record TimeSlot(Use use, int stream, int node, long releaseNs, long earliestNs, long startNs, long endNs) {
    public static final int NO_STREAM = -1;
    public static final int ANY_NODE = Identifier.ANONYMOUS;

    /** What goes in a time slot. */
    public enum Use {
        /** A frame that gives the time: a calendar's reference, or the marker of a node in a chain. */
        REFERENCE,
        /** A stream's frame. */
        DATA,
        /** A stream's frame, while that stream runs at its fast period. */
        FAST,
        /** The frame of a node with no clock, which follows its trigger at once. */
        REFLEX
    }

    /** Returns whether its frame comes in every round at a time that others can go by. */
    public boolean isScheduled() {
        return use == Use.REFERENCE || use == Use.DATA;
    }
}
