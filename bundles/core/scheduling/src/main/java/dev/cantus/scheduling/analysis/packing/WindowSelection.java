package dev.cantus.scheduling.analysis.packing;

import dev.cantus.protocol.trigger.Trigger;
import java.util.Arrays;

/** The instances that go into one hard window, as indexes into a {@link Backlog}. It is reused from cycle to cycle. */
public final class WindowSelection {
    private final int[] indexes;
    private int count;
    private long loadNs;

    public WindowSelection(int streams) {
        indexes = new int[streams];
    }

    public int count() {
        return count;
    }

    public int index(int position) {
        return indexes[position];
    }

    public long loadNs() {
        return loadNs;
    }

    /** Returns whether both hold the same instances, in whatever order. It may reorder them. */
    public boolean sameAs(WindowSelection other) {
        Arrays.sort(indexes, 0, count);
        Arrays.sort(other.indexes, 0, other.count);
        return Arrays.equals(indexes, 0, count, other.indexes, 0, other.count);
    }

    /** Selects the waiting instances that a trigger names, and returns whether all others that it names could be second chances. */
    public boolean read(Backlog backlog, Trigger trigger) {
        clear();
        int again = 0;
        for (int i = 0; i < backlog.size(); i++) {
            if (!trigger.hasSlot(backlog.stream(i).slot())) {
                continue;
            }
            if (backlog.isWaiting(i)) {
                add(backlog, i);
            } else if (backlog.isLastSentAlive(i)) {
                again++;
            }
        }
        return count + again == trigger.slotCount();
    }

    public WindowSelection copy() {
        WindowSelection copy = new WindowSelection(indexes.length);
        System.arraycopy(indexes, 0, copy.indexes, 0, count);
        copy.count = count;
        copy.loadNs = loadNs;
        return copy;
    }

    public void clear() {
        count = 0;
        loadNs = 0;
    }

    public void add(Backlog backlog, int index) {
        indexes[count++] = index;
        loadNs += backlog.stream(index).costNs();
    }

    /** The rule of all packing: a frame that does not fit waits, and a shorter one behind it may still go. */
    public boolean addIfItFits(Backlog backlog, int index, long windowNs) {
        boolean fits = loadNs + backlog.stream(index).costNs() <= windowNs;
        if (fits) {
            add(backlog, index);
        }
        return fits;
    }

    /** Selects every waiting instance, and returns whether they all fit, in which case their order is of no account. */
    public boolean addAllWaiting(Backlog backlog, long windowNs) {
        clear();
        for (int i = 0; i < backlog.size(); i++) {
            if (backlog.isWaiting(i)) {
                add(backlog, i);
            }
        }
        return loadNs <= windowNs;
    }
}
