package dev.cantus.protocol;

/** What one frame did to a message that spans several. */
public enum Progress {
    PARTIAL,
    COMPLETE,
    /** The frame does not continue the message, which is dropped. */
    BROKEN
}
