package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.support.text.Units;

/** Decides whether a backlog meets every deadline: exactly where it can, and by a proven bound where it cannot. */
public final class PeriodicAnalysis {
    private PeriodicAnalysis() {}

    /** Throws whatever the policy throws. */
    public static Verdict<DeadlineProof> verify(Backlog backlog, SchedulingPolicy policy, long cycleNs, long windowNs) {
        return verify(backlog, policy, cycleNs, windowNs, false);
    }

    /** With {@code backups}, the fallback must also be able to take over from the policy in any cycle. */
    public static Verdict<DeadlineProof> verify(
            Backlog backlog, SchedulingPolicy policy, long cycleNs, long windowNs, boolean backups) {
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
        Verdict<DeadlineProof> exact = ExactProof.play(
                backlog,
                new WindowPacker(policy, cycleNs, windowNs, backlog.streams()),
                windowNs,
                backups && policy != FallbackPolicy.POLICY);
        return exact != null ? exact : DemandBoundProof.prove(backlog, windowNs);
    }
}
