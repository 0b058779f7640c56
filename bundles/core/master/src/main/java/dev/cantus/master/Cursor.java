package dev.cantus.master;

import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.UntrustedPolicyException;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.scheduling.analysis.periodic.DeadlineProof;
import java.util.BitSet;

/** Walks a timetable from some backlog on, one cycle at a time. It is for one thread. */
final class Cursor {
    private final ProvenRequirements timetable;
    private final Backlog backlog;
    private final DeadlineProof.Selector follower;
    private final WindowSelection proven;
    private final BitSet retired = new BitSet();

    Cursor(ProvenRequirements timetable, Backlog start) {
        this.timetable = timetable;
        this.backlog = start.copy();
        this.follower = timetable.proof().selector();
        this.proven = new WindowSelection(start.size());
        timetable.retired().forEach(retired::set);
    }

    Backlog backlog() {
        return backlog;
    }

    long cycle() {
        return backlog.cycle();
    }

    CyclePlan newPlan() {
        return new CyclePlan(backlog.size(), timetable.budget());
    }

    /** Plans this cycle as the proof does, without the policy and without allocating. */
    CyclePlan follow(CyclePlan plan) {
        follower.select(backlog, proven);
        return take(proven, plan);
    }

    /**
     * Plans this cycle in the policy's order, and checks the result against the proof. Where the proof is a bound that
     * the policy's window would break, the fallback's window is sent in its place.
     *
     * @throws UntrustedPolicyException if the policy is not to be trusted any more
     */
    CyclePlan consult(WindowPacker packer) {
        WindowSelection chosen = new WindowSelection(backlog.size());
        packer.pack(backlog, chosen);
        follower.select(backlog, proven);
        if (chosen.sameAs(proven)) {
            return take(proven, new CyclePlan(proven.count(), timetable.budget()));
        }
        if (timetable.proof().exact()) {
            throw new UntrustedPolicyException("it no longer orders the streams as it did when they were admitted");
        }
        Backlog after = backlog.copy();
        after.advance(chosen);
        int starved = after.firstLate();
        if (starved >= 0) {
            throw new UntrustedPolicyException(
                    "it would have starved " + backlog.stream(starved).subject());
        }
        WindowSelection safe = timetable.proof().holdsFrom(after) ? chosen : proven;
        return take(safe, new CyclePlan(safe.count(), timetable.budget()));
    }

    private CyclePlan take(WindowSelection selection, CyclePlan plan) {
        plan.fill(backlog, selection, retired);
        backlog.advance(selection);
        return plan;
    }
}
