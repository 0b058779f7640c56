package dev.cantus.master.planning;

import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.UntrustedPolicyException;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.scheduling.analysis.periodic.DeadlineProof;
import java.util.BitSet;

/** Walks a proven set from some backlog on, one cycle at a time. It is for one thread. */
final class ScheduleCursor {
    private final ProvenRequirements proven;
    private final Backlog backlog;
    private final DeadlineProof.Selector follower;
    private final WindowSelection provenWindow;
    private final BitSet retired = new BitSet();

    ScheduleCursor(ProvenRequirements proven, Backlog start) {
        this.proven = proven;
        this.backlog = start.copy();
        this.follower = proven.proof().selector();
        this.provenWindow = new WindowSelection(start.size());
        proven.retired().forEach(retired::set);
    }

    Backlog backlog() {
        return backlog;
    }

    long cycle() {
        return backlog.cycle();
    }

    CycleSchedule newSchedule() {
        return new CycleSchedule(backlog.size(), proven);
    }

    /** Plans this cycle as the proof does, without the policy and without allocating. */
    CycleSchedule follow(CycleSchedule schedule) {
        follower.select(backlog, provenWindow);
        return take(provenWindow, schedule);
    }

    /**
     * Plans this cycle in the policy's order, and checks the result against the proof. Where the proof is a bound that
     * the policy's window would break, the fallback's window is sent in its place.
     *
     * @throws UntrustedPolicyException if the policy is not to be trusted any more
     */
    CycleSchedule consult(WindowPacker packer) {
        WindowSelection chosen = new WindowSelection(backlog.size());
        packer.pack(backlog, chosen);
        follower.select(backlog, provenWindow);
        if (chosen.sameAs(provenWindow)) {
            return take(provenWindow, new CycleSchedule(provenWindow.count(), proven));
        }
        if (proven.proof().exact()) {
            throw new UntrustedPolicyException("it no longer orders the streams as it did when they were admitted");
        }
        Backlog after = backlog.copy();
        after.advance(chosen);
        int starved = after.firstLate();
        if (starved >= 0) {
            throw new UntrustedPolicyException(
                    "it would have starved " + backlog.stream(starved).subject());
        }
        WindowSelection safe = proven.proof().holdsFrom(after) ? chosen : provenWindow;
        return take(safe, new CycleSchedule(safe.count(), proven));
    }

    private CycleSchedule take(WindowSelection selection, CycleSchedule schedule) {
        schedule.fill(backlog, selection, retired);
        backlog.advance(selection);
        return schedule;
    }
}
