package dev.cantus.masterless.plan;

/**
 * A frame of a chain's virtual schedule.
 *
 * @param stream its demand, or {@link TimeSlot#NO_STREAM} for a marker
 * @param phaseNs when its stream asks for it
 * @param nominalNs where the virtual schedule has it
 * @param earliestNs the earliest that a trigger can have it offered
 * @param offerNs when it is offered if no trigger has come before
 */
record ScheduledFrame(
        TimeSlot.Use use,
        int stream,
        int node,
        long frameNs,
        long phaseNs,
        long nominalNs,
        long earliestNs,
        long offerNs) {
    static ScheduledFrame at(TimeSlot.Use use, int stream, int node, long frameNs, long phaseNs, long nominalNs) {
        return new ScheduledFrame(use, stream, node, frameNs, phaseNs, nominalNs, nominalNs, nominalNs);
    }

    ScheduledFrame offered(long fromNs, long atNs) {
        return new ScheduledFrame(use, stream, node, frameNs, phaseNs, nominalNs, fromNs, atNs);
    }

    long nominalEndNs() {
        return nominalNs + frameNs;
    }

    /** Returns whether its frame comes in every round, so that others can wait for it. */
    boolean canTrigger() {
        return use != TimeSlot.Use.FAST;
    }

    boolean shiftsLeft() {
        return earliestNs < offerNs;
    }
}
