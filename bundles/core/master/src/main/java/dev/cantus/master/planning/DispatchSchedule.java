package dev.cantus.master.planning;

import org.jspecify.annotations.Nullable;

/**
 * All that the dispatcher needs to go on for ever: the cycles that are planned, and behind them a cursor of its own on
 * the proven schedule. So a planner that is late, busy or stuck costs no cycle.
 */
public final class DispatchSchedule {
    private final ScheduleHorizon horizon;
    private final ScheduleCursor fallback;
    private final CycleSchedule scratch;
    private final @Nullable DispatchSchedule secondPlanner;

    /** The second is what a fail-silent master's other planner has made of the same cycles. */
    public DispatchSchedule(ScheduleHorizon horizon, @Nullable ScheduleHorizon seconds) {
        this.horizon = horizon;
        this.fallback = new ScheduleCursor(horizon.proven(), horizon.backlog());
        this.scratch = fallback.newSchedule();
        this.secondPlanner = seconds == null ? null : new DispatchSchedule(seconds, null);
    }

    /** Returns the first cycle that is not planned. */
    public long end() {
        return horizon.end();
    }

    /** For the dispatcher, which asks for ever later cycles. */
    public CycleSchedule schedule(long cycle) {
        if (cycle < horizon.end()) {
            return horizon.schedule(cycle);
        }
        while (fallback.cycle() <= cycle) {
            fallback.follow(scratch);
        }
        return scratch;
    }

    public boolean secondAgrees(long cycle, CycleSchedule schedule) {
        return secondPlanner == null || secondPlanner.schedule(cycle).saysTheSameAs(schedule);
    }
}
