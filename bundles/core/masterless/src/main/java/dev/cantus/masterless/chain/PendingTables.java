package dev.cantus.masterless.chain;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Downloaded tables that wait for their turn. The executors of one node hand it on. It is for the bus thread. */
public final class PendingTables {
    private @Nullable ChainExecutor waiting;

    public void put(ChainExecutor successor) {
        waiting = successor;
    }

    boolean isEmpty() {
        return waiting == null;
    }

    ChainExecutor take() {
        ChainExecutor taken = requireNonNull(waiting);
        waiting = null;
        return taken;
    }
}
