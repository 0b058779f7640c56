package dev.cantus.master.planning;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Where the planner hands schedules to the dispatcher, with no lock. One word holds the next cycle to be dispatched and
 * the version of the schedule, so a new one either replaces the old one before a given cycle or not at all.
 */
public final class ScheduleHandoff {
    private static final int VERSION_BITS = 16;
    private static final long VERSION_MASK = (1 << VERSION_BITS) - 1;

    private final AtomicLong state;
    private final AtomicReferenceArray<DispatchSchedule> versions = new AtomicReferenceArray<>(2);

    private volatile String silenceReason = "";

    public ScheduleHandoff(DispatchSchedule first) {
        state = new AtomicLong(first.end() << VERSION_BITS);
        versions.set(0, first);
    }

    /** For the planner: says why the dispatcher must fall silent. */
    public void silenceReason(String why) {
        silenceReason = why;
    }

    /** Returns why the dispatcher must fall silent, or an empty text. */
    public String silenceReason() {
        return silenceReason;
    }

    public long nextCycle() {
        return state.get() >>> VERSION_BITS;
    }

    /** Returns the schedule that would decide the next cycle if it were taken now. */
    public DispatchSchedule peek() {
        return versions.get((int) (state.get() & 1));
    }

    /** For the dispatcher: takes the next cycle, and returns the schedule that decides it. */
    public DispatchSchedule claim() {
        while (true) {
            long seen = state.get();
            DispatchSchedule ahead = versions.get((int) (seen & 1));
            if (state.compareAndSet(seen, seen + (1 << VERSION_BITS))) {
                return ahead;
            }
        }
    }

    /** For the planner: replaces the schedule, unless the first cycle in which the two differ has been taken. */
    boolean publish(DispatchSchedule ahead, long differsFrom) {
        while (true) {
            long seen = state.get();
            if (seen >>> VERSION_BITS > differsFrom) {
                return false;
            }
            long version = (seen + 1) & VERSION_MASK;
            versions.set((int) (version & 1), ahead);
            if (state.compareAndSet(seen, (seen & ~VERSION_MASK) | version)) {
                // Claims read the state first, so one that sees this in the old place goes round again.
                versions.set((int) (seen & 1), ahead);
                return true;
            }
        }
    }
}
