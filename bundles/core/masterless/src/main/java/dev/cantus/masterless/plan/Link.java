package dev.cantus.masterless.plan;

/**
 * A frame of a chain's virtual schedule.
 *
 * @param stream its wish, or {@link Slot#NO_STREAM} for a marker
 * @param phaseNs when its stream asks for it
 * @param nominalNs where the virtual schedule has it
 * @param earliestNs the earliest that a trigger can have it offered
 * @param offerNs when it is offered if no trigger has come before
 */
record Link(
        Slot.Use use, int stream, int node, long frameNs, long phaseNs, long nominalNs, long earliestNs, long offerNs) {
    static Link at(Slot.Use use, int stream, int node, long frameNs, long phaseNs, long nominalNs) {
        return new Link(use, stream, node, frameNs, phaseNs, nominalNs, nominalNs, nominalNs);
    }

    Link offered(long fromNs, long atNs) {
        return new Link(use, stream, node, frameNs, phaseNs, nominalNs, fromNs, atNs);
    }

    long nominalEndNs() {
        return nominalNs + frameNs;
    }

    /** Returns whether its frame comes in every round, so that others can wait for it. */
    boolean canTrigger() {
        return use != Slot.Use.FAST;
    }

    boolean shiftsLeft() {
        return earliestNs < offerNs;
    }
}
