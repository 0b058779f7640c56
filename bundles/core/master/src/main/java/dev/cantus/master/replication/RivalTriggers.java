package dev.cantus.master.replication;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.trigger.Trigger;

/**
 * Tells another master's triggers from frames that only look like triggers: a master numbers its cycles in a row. It
 * allows for several masters whose triggers alternate.
 */
final class RivalTriggers {
    private static final int CYCLES_IN_A_ROW = 5;
    /** One trigger follows another if fewer than so many others came between them. */
    private static final int MAX_BETWEEN = 8;
    /** A run counts for so many further triggers, since a rival loses cycles while two masters are on the bus. */
    private static final int MEMORY_TRIGGERS = 64;

    private final long[] seenAt = new long[Trigger.CYCLE_MODULUS];
    private final int[] runs = new int[Trigger.CYCLE_MODULUS];
    private long seen;
    private long provenUntil = -1;

    /** Sees the first page of a trigger that this node has not sent. */
    void onFirstPage(CanFrame page) {
        int cycle = Identifier.tag(page.id()) % Trigger.CYCLE_MODULUS;
        int before = Math.floorMod(cycle - 1, Trigger.CYCLE_MODULUS);
        runs[cycle] = seen - seenAt[before] < MAX_BETWEEN ? Math.min(CYCLES_IN_A_ROW, runs[before] + 1) : 1;
        seenAt[cycle] = ++seen;
        provenUntil = runs[cycle] == CYCLES_IN_A_ROW ? seen + MEMORY_TRIGGERS : provenUntil;
    }

    boolean areFromAMaster() {
        return seen <= provenUntil;
    }
}
