package dev.cantus.masterless;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Downloaded tables that wait for their turn. The keepers of one node hand it on. It is for the bus thread. */
final class Inbox {
    private @Nullable ChainKeeper waiting;

    void put(ChainKeeper successor) {
        waiting = successor;
    }

    boolean isEmpty() {
        return waiting == null;
    }

    ChainKeeper take() {
        ChainKeeper taken = requireNonNull(waiting);
        waiting = null;
        return taken;
    }
}
