package dev.cantus.master;

import dev.cantus.scheduling.analysis.Backlog;
import dev.cantus.scheduling.analysis.Timetable;
import java.util.List;

/**
 * All that the dispatcher needs to go on for ever: the cycles that are planned, and behind them a cursor of its own on
 * the proven schedule. So a planner that is late, busy or stuck costs no cycle.
 */
final class Agenda {
    private final List<CyclePlan> plans;
    private final long end;
    private final Cursor fallback;
    private final CyclePlan scratch;

    /** The plans are for the cycles just before the backlog's. */
    Agenda(List<CyclePlan> plans, Timetable timetable, Backlog afterPlans) {
        this.plans = List.copyOf(plans);
        this.end = afterPlans.cycle();
        this.fallback = new Cursor(timetable, afterPlans);
        this.scratch = fallback.newPlan();
    }

    /** Returns the first cycle that is not planned. */
    long end() {
        return end;
    }

    /** For the planner: returns the plans from a cycle on. */
    List<CyclePlan> plansFrom(long cycle) {
        return plans.subList(plans.size() - (int) Math.max(0, Math.min(plans.size(), end - cycle)), plans.size());
    }

    /** For the dispatcher, which asks for ever later cycles. */
    CyclePlan plan(long cycle) {
        if (cycle < end) {
            return plans.get(plans.size() - (int) (end - cycle));
        }
        while (fallback.cycle() <= cycle) {
            fallback.follow(scratch);
        }
        return scratch;
    }
}
