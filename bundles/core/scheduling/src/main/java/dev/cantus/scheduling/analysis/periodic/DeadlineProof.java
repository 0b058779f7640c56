package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;

/**
 * The proof that a backlog meets every deadline, in a form that can be followed without the policy. It is the
 * fallback: when the policy fails or the planner is late, the dispatcher takes its cycles from here.
 */
public interface DeadlineProof {
    /** Chooses one window after another, without allocating. It is for one thread. */
    @FunctionalInterface
    interface Selector {
        void select(Backlog backlog, WindowSelection selection);
    }

    Selector selector();

    /** Returns whether the proof played the policy itself until the schedule repeated, or rests on a bound. */
    boolean exact();

    /** Returns the most cycles that an instance of this stream takes, its release's cycle included. */
    int worstCaseCycles(int index);

    /** Returns the most that any one window carries. */
    long heaviestWindowNs();

    /** Returns whether the proof still holds after a window other than its own has led to this backlog. */
    boolean holdsFrom(Backlog backlog);
}
