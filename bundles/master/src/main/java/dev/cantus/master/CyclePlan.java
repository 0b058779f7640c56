package dev.cantus.master;

import dev.cantus.scheduling.analysis.Backlog;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Selection;
import java.util.BitSet;

/** What one trigger will say. The planner's are never changed once made; the dispatcher refills one of its own. */
final class CyclePlan {
    private final int[] slots;
    private int count;
    private long loadNs;
    private long sporadicReserveNs;

    CyclePlan(int capacity) {
        slots = new int[capacity];
    }

    CyclePlan fill(Backlog backlog, Selection selection, BitSet retired, long sporadicReserveNs) {
        this.sporadicReserveNs = sporadicReserveNs;
        count = 0;
        loadNs = 0;
        for (int i = 0; i < selection.count(); i++) {
            PeriodicStream stream = backlog.stream(selection.index(i));
            if (!retired.get(stream.slot())) {
                slots[count++] = stream.slot();
                loadNs += stream.costNs();
            }
        }
        return this;
    }

    int count() {
        return count;
    }

    int slot(int position) {
        return slots[position];
    }

    long loadNs() {
        return loadNs;
    }

    long sporadicReserveNs() {
        return sporadicReserveNs;
    }
}
