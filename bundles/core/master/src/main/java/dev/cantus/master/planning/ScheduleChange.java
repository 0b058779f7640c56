package dev.cantus.master.planning;

import dev.cantus.scheduling.analysis.Verdict;

/** Works out what an update makes of the cycles to come. It changes nothing, and throws whatever the policy throws. */
@FunctionalInterface
public interface ScheduleChange {
    Verdict<ChangedSchedule> applyTo(ScheduleHorizon horizon);
}
