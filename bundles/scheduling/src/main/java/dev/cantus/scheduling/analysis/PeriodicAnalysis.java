package dev.cantus.scheduling.analysis;

import dev.cantus.can.Units;
import dev.cantus.scheduling.SchedulingPolicy;

/** Decides whether a backlog meets every deadline: exactly where it can, and by a proven bound where it cannot. */
public final class PeriodicAnalysis {
    private PeriodicAnalysis() {}

    /** Throws whatever the policy throws. */
    public static Verdict<Schedule> verify(Backlog backlog, SchedulingPolicy policy, long cycleNs, long windowNs) {
        for (PeriodicStream stream : backlog.streams()) {
            if (stream.costNs() > windowNs) {
                return new Verdict.Unfit<>(stream.subject() + " would be late: its frame of "
                        + Units.time(stream.costNs()) + " is longer than the hard window of " + Units.time(windowNs));
            }
        }
        if (backlog.loadNs() > windowNs * (1 + 1e-9)) {
            return new Verdict.Unfit<>(
                    "the periodic streams would need " + Units.time((long) Math.ceil(backlog.loadNs()))
                            + " of each cycle, and the hard window is " + Units.time(windowNs));
        }
        Verdict<Schedule> exact =
                Timeline.play(backlog, new Packer(policy, cycleNs, windowNs, backlog.streams()), windowNs);
        return exact != null ? exact : DemandBound.prove(backlog, windowNs);
    }
}
