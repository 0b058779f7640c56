package dev.cantus.node.spi;

import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;

/** A counter for each cause of loss, for any thread. */
@SuppressWarnings("EnumOrdinal") // The ordinal is an index into this process's own array, and never stored.
public final class LossCounters {
    private static final Loss[] CAUSES = Loss.values();

    private final AtomicLongArray counts = new AtomicLongArray(CAUSES.length);

    public void add(Loss loss, long count) {
        counts.addAndGet(loss.ordinal(), count);
    }

    public long get(Loss loss) {
        return counts.get(loss.ordinal());
    }

    /** Returns the causes that have occurred. */
    public Map<Loss, Long> occurred() {
        Map<Loss, Long> occurred = new EnumMap<>(Loss.class);
        for (Loss loss : CAUSES) {
            if (get(loss) > 0) {
                occurred.put(loss, get(loss));
            }
        }
        return occurred;
    }
}
