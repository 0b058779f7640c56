package dev.cantus.master;

import org.jspecify.annotations.Nullable;

/**
 * All that the dispatcher needs to go on for ever: the cycles that are planned, and behind them a cursor of its own on
 * the proven schedule. So a planner that is late, busy or stuck costs no cycle.
 */
final class Agenda {
    private final Outlook outlook;
    private final Cursor fallback;
    private final CyclePlan scratch;
    private final @Nullable Agenda twin;

    /** The second is what a fail-silent master's other planner has made of the same cycles. */
    Agenda(Outlook outlook, @Nullable Outlook twins) {
        this.outlook = outlook;
        this.fallback = new Cursor(outlook.timetable(), outlook.backlog());
        this.scratch = fallback.newPlan();
        this.twin = twins == null ? null : new Agenda(twins, null);
    }

    /** Returns the first cycle that is not planned. */
    long end() {
        return outlook.end();
    }

    /** For the dispatcher, which asks for ever later cycles. */
    CyclePlan plan(long cycle) {
        if (cycle < outlook.end()) {
            return outlook.plan(cycle);
        }
        while (fallback.cycle() <= cycle) {
            fallback.follow(scratch);
        }
        return scratch;
    }

    boolean twinAgrees(long cycle, CyclePlan plan) {
        return twin == null || twin.plan(cycle).saysTheSameAs(plan);
    }
}
