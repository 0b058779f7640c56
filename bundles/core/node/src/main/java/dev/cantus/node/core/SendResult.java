package dev.cantus.node.core;

/** Whether a sender took an event. */
public enum SendResult {
    TAKEN,
    QUEUE_FULL,
    TOO_SOON,
    /** A sporadic stream takes no event before it is admitted, because none could be guaranteed. */
    NOT_READY,
    /** It was refused or closed. */
    CLOSED
}
