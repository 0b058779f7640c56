package dev.cantus.network.log;

/** What one line or object of a log holds. */
sealed interface LogItem permits LogEntry, LogItem.Other {
    enum Other implements LogItem {
        /** A remote or error frame. */
        WITHOUT_DATA,
        /** A header, a comment or a status. */
        NO_FRAME
    }
}
