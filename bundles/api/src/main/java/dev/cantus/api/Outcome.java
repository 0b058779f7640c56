package dev.cantus.api;

/** Whether an event was taken for sending. One that was not is counted, and causes no fault besides. */
public enum Outcome {
    /** It will be sent, or a fault will say why not. */
    TAKEN,
    /** The publisher's queue is full, because the bus is not taking its events as fast as they come. */
    QUEUE_FULL,
    /** It came within the minimum interval of a sporadic stream. */
    TOO_SOON,
    /** A sporadic stream is not admitted yet, so no deadline could be guaranteed. Other streams take events early. */
    NOT_READY,
    /** The publisher was refused or closed. */
    CLOSED;

    /** Returns whether this is {@link #TAKEN}. */
    public boolean taken() {
        return this == TAKEN;
    }
}
