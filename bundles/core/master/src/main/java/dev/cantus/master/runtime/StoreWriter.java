package dev.cantus.master.runtime;

import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlWord;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes a master's store, and spares the disk when nodes ask for updates without pause. It runs on the planner's thread.
 *
 * <p>An operator's change is always written at once. Other updates are while an allowance lasts, and after that about once
 * a second. Meanwhile the store names another epoch, so that a master which resumes from it has all nodes ask again.
 */
final class StoreWriter {
    private static final int BURST_WRITES = 32;
    private static final long MIN_INTERVAL_NS = 1_000_000_000L;
    private static final long BYTES_PER_SECOND = 16_000;

    /** Puts a roster on the disk, and returns how many bytes that took, or 0 if it has failed. */
    interface Disk {
        int write(Roster roster);
    }

    private final Disk disk;
    private final LongSupplier time;
    private @Nullable Supplier<Roster> unwritten;
    private long intervalNs = MIN_INTERVAL_NS;
    private long spentUntilNs;
    private long changedNs;

    StoreWriter(Disk disk, LongSupplier time) {
        this.disk = disk;
        this.time = time;
        this.spentUntilNs = time.getAsLong();
    }

    void changed(Supplier<Roster> roster, boolean urgent) {
        changedNs = time.getAsLong();
        if (urgent || (unwritten == null && hasAllowance())) {
            write(roster.get());
        } else if (unwritten == null) {
            writeInOtherEpoch(roster);
        }
        unwritten = unwritten == null ? null : roster;
    }

    /** Catches up when it can. Call it about once a second, or more often. */
    void work() {
        Supplier<Roster> roster = unwritten;
        if (roster != null && hasAllowance()) {
            if (time.getAsLong() - changedNs >= MIN_INTERVAL_NS) {
                write(roster.get());
            } else {
                writeInOtherEpoch(roster);
            }
        }
    }

    /** Writes what is left, before the master stops. */
    void flush() {
        if (unwritten != null) {
            write(unwritten.get());
        }
    }

    /** Returns whether the roster is now on the disk. */
    boolean write(Roster roster) {
        int bytes = disk.write(roster);
        intervalNs = Math.max(MIN_INTERVAL_NS, bytes * 1_000_000_000L / BYTES_PER_SECOND);
        long nowNs = time.getAsLong();
        spentUntilNs = Math.min(Math.max(spentUntilNs, nowNs), nowNs + BURST_WRITES * intervalNs) + intervalNs;
        unwritten = null;
        return bytes > 0;
    }

    private void writeInOtherEpoch(Supplier<Roster> current) {
        Roster roster = current.get();
        write(roster.inEpoch((roster.epoch() + 1) % ControlWord.EPOCHS, roster.streams()));
        unwritten = current;
    }

    private boolean hasAllowance() {
        return spentUntilNs - time.getAsLong() < BURST_WRITES * intervalNs;
    }
}
