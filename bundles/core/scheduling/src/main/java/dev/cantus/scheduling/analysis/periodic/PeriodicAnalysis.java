package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.support.text.Units;
import java.util.Optional;

/** Decides whether a backlog meets every deadline: exactly where it can, and by a proven bound where it cannot. */
public final class PeriodicAnalysis {
    private PeriodicAnalysis() {}

    /** Throws whatever the policy throws. */
    public static Verdict<DeadlineProof> verify(Backlog backlog, SchedulingPolicy policy, long cycleNs, long windowNs) {
        return verify(backlog, policy, cycleNs, windowNs, false);
    }

    /** Returns the proof that the fallback's order meets every deadline, if a bound shows that. It is quick, whatever the periods. */
    public static Optional<DeadlineProof> byBound(Backlog backlog, long windowNs) {
        Verdict<DeadlineProof> verdict = DemandBoundProof.prove(backlog, windowNs);
        return verdict.fits() ? Optional.of(verdict.get()) : Optional.empty();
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
        double loadNs = backlog.loadNs();
        long grainNs = backlog.streams().stream()
                .mapToLong(PeriodicStream::costNs)
                .reduce(Arithmetic::gcd)
                .orElse(1);
        long usableNs = windowNs / grainNs * grainNs;
        if (loadNs > usableNs * (1 + 1e-9)) {
            return new Verdict.Unfit<>("the periodic streams would need " + Units.time((long) Math.ceil(loadNs))
                    + " of each cycle, and the hard window is " + Units.time(windowNs)
                    + (loadNs > windowNs ? "" : ", of which whole frames can fill " + Units.time(usableNs)));
        }
        Verdict<DeadlineProof> exact = ExactProof.play(
                backlog,
                new WindowPacker(policy, cycleNs, windowNs, backlog.streams()),
                windowNs,
                backups && policy != FallbackPolicy.POLICY);
        return exact != null ? exact : DemandBoundProof.prove(backlog, windowNs);
    }
}
