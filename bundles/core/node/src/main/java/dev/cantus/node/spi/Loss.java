package dev.cantus.node.spi;

import java.util.Locale;

/** The ways in which a frame or an event is lost or late. Each has its own counter. */
public enum Loss {
    /** A frame in one of the protocol's own bands made no sense. */
    BAD_FRAME,
    /** Frames were overwritten before the bus thread read them. */
    RECEIVE_OVERRUN,
    /** The transport gave a frame up. */
    SEND_FAILED,
    /** The host woke too late for the hard window, so the frame was kept back. */
    HOST_LATE,
    /** No trigger asked for a periodic instance before its deadline. */
    NOT_TRIGGERED,
    /** A sporadic or soft event was still unsent at its deadline. */
    DEADLINE_PASSED,
    /** A soft event was dropped at its expiry. */
    EXPIRED,
    /** An event was not taken, because its publisher's queue was full. */
    SEND_QUEUE_FULL,
    /** A sporadic event was not taken, because it came within the minimum interval. */
    TOO_SOON,
    /** An event was not taken, or was dropped unsent, because its stream was not admitted or had been closed. */
    NO_STREAM,
    /** A subscriber got no instance by its deadline. */
    MISSING,
    /** A periodic frame came outside the life of its instance, or with no trigger that asked for it. */
    UNTIMELY,
    /** A frame of a subscribed subject came from a stream that the master has not described. */
    UNKNOWN_STREAM,
    /** A fragment of an event never came. */
    INCOMPLETE,
    /** An event's checksum or length was wrong. */
    DAMAGED,
    /** An event did not fit in the memory for reassembly. */
    NO_MEMORY,
    /** The delivery thread fell so far behind the bus thread that news was dropped. */
    DELIVERY_OVERRUN,
    /** A subscriber fell so far behind that its oldest events were dropped. */
    RECEIVE_QUEUE_FULL,
    /** The guardian blocked a frame under a number, tag or priority that the node has not been given. */
    BLOCKED_IDENTIFIER,
    /** The guardian blocked a frame of another size than its stream's. */
    BLOCKED_SIZE,
    /** The guardian blocked a periodic frame that neither the trigger nor a support period asked for. */
    BLOCKED_UNSCHEDULED,
    /** The guardian blocked a periodic stream's second frame in one cycle. */
    BLOCKED_REPEAT,
    /** The guardian blocked or withdrew a frame outside its window. */
    BLOCKED_WINDOW,
    /** The guardian blocked a frame beyond the node's share of a queued bus. */
    BLOCKED_SHARE,
    /** The guardian blocked a sporadic frame beyond the admitted rate. */
    BLOCKED_RATE,
    /** The guardian blocked or withdrew a control frame beyond the cycle's budget. */
    BLOCKED_BUDGET,
    /** The guardian blocked a frame that was in order, because the node is isolated. */
    BLOCKED_ISOLATED,
    /** The node found itself out of step with its chain, or its clock was off by more than a calendar allows. */
    OUT_OF_STEP,
    /** Another node sent a frame under this node's number. */
    NUMBER_SHARED,
    /** A sporadic frame came far sooner than its minimum interval allows. */
    TOO_FAST;

    public String label() {
        // Metrics and JSON have this name since the first release.
        return this == DELIVERY_OVERRUN
                ? "courier-overrun"
                : name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
