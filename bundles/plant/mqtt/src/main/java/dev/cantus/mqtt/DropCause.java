package dev.cantus.mqtt;

import java.util.Locale;

/** Why a bridge drops an event. Each has its own counter. */
enum DropCause {
    /** The oldest event made room while the broker was away or slow. */
    BACKLOG_FULL,
    /** It had expired before it could go up. */
    EXPIRED,
    /** The gateway lost it before the bridge could take it. */
    OVERRUN,
    /** The broker would not take it: it was too large, or not allowed. */
    REFUSED_BY_BROKER,
    /** It came down faster than the limit. */
    TOO_FAST,
    /** It came down with a size, signals or properties that its subject cannot have. */
    MALFORMED,
    /** The bus did not take it, or it expired there. */
    NOT_SENT;

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
