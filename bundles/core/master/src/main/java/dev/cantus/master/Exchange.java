package dev.cantus.master;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Where the planner hands agendas to the dispatcher, with no lock. One word holds the next cycle to be dispatched and
 * the edition of the agenda, so a new agenda either replaces the old one before a given cycle or not at all.
 */
final class Exchange {
    private static final int EDITION_BITS = 16;
    private static final long EDITION_MASK = (1 << EDITION_BITS) - 1;

    private final AtomicLong state;
    private final AtomicReferenceArray<Agenda> editions = new AtomicReferenceArray<>(2);

    private volatile String dissent = "";

    Exchange(Agenda first) {
        state = new AtomicLong(first.end() << EDITION_BITS);
        editions.set(0, first);
    }

    /** For the planner: says why the dispatcher must fall silent. */
    void dissent(String why) {
        dissent = why;
    }

    /** Returns why the dispatcher must fall silent, or an empty text. */
    String dissent() {
        return dissent;
    }

    long nextCycle() {
        return state.get() >>> EDITION_BITS;
    }

    /** Returns the agenda that would decide the next cycle if it were taken now. */
    Agenda peek() {
        return editions.get((int) (state.get() & 1));
    }

    /** For the dispatcher: takes the next cycle, and returns the agenda that decides it. */
    Agenda claim() {
        while (true) {
            long seen = state.get();
            Agenda agenda = editions.get((int) (seen & 1));
            if (state.compareAndSet(seen, seen + (1 << EDITION_BITS))) {
                return agenda;
            }
        }
    }

    /** For the planner: replaces the agenda, unless the first cycle in which the two differ has been taken. */
    boolean publish(Agenda agenda, long differsFrom) {
        while (true) {
            long seen = state.get();
            if (seen >>> EDITION_BITS > differsFrom) {
                return false;
            }
            long edition = (seen + 1) & EDITION_MASK;
            editions.set((int) (edition & 1), agenda);
            if (state.compareAndSet(seen, (seen & ~EDITION_MASK) | edition)) {
                // Claims read the state first, so one that sees this in the old place goes round again.
                editions.set((int) (seen & 1), agenda);
                return true;
            }
        }
    }
}
