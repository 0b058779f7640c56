package dev.cantus.network.log;

/** What one line or object of a log holds. */
sealed interface LogItem permits LogEntry, LogItem.Other {
    enum Other implements LogItem {
        ERROR_FRAME,
        /** A header, a comment or a status. */
        NO_FRAME
    }
}
