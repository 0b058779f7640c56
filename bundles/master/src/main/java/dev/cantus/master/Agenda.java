package dev.cantus.master;

/**
 * All that the dispatcher needs to go on for ever: the cycles that are planned, and behind them a cursor of its own on
 * the proven schedule. So a planner that is late, busy or stuck costs no cycle.
 */
final class Agenda {
    private final Outlook outlook;
    private final Cursor fallback;
    private final CyclePlan scratch;

    Agenda(Outlook outlook) {
        this.outlook = outlook;
        this.fallback = new Cursor(outlook.timetable(), outlook.backlog());
        this.scratch = fallback.newPlan();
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
}
