package dev.cantus.master.admission;

import dev.cantus.can.CanController;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.grants.PeriodicBounds;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.service.MasterState;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a master starts from: a roster, and the proof that its streams fit.
 *
 * @param refusals why the wishes that are not on the roster were refused
 */
public record InitialTables(Roster roster, ProvenRequirements proven, Map<WantedStream, String> refusals)
        implements Grants {
    /** A stream that a named node wants. */
    public record WantedStream(String node, Announcement announcement, CanController controller) {
        public WantedStream(String node, Announcement announcement) {
            this(node, announcement, CanController.BACK_TO_BACK);
        }
    }

    /**
     * Binds and admits streams as one batch. If they do not all fit, the earlier ones are preferred. It is unfit only
     * if the bus could not even run empty. It throws whatever the policy throws.
     *
     * @param nodes the nodes' names, in the order of their numbers
     */
    public static Verdict<InitialTables> of(
            BusRules rules, SchedulingPolicy policy, int epoch, List<String> nodes, List<WantedStream> wishes) {
        return of(rules, policy, epoch, nodes, wishes, decided -> {});
    }

    /** As above. If they do not all fit, {@code progress} hears how many hard streams have been decided. */
    public static Verdict<InitialTables> of(
            BusRules rules,
            SchedulingPolicy policy,
            int epoch,
            List<String> nodes,
            List<WantedStream> wishes,
            IntConsumer progress) {
        Admission admission = new Admission(rules, policy);
        return admission
                .prove(Requirements.none(0))
                .then(empty -> new Verdict.Fits<>(
                        new BatchAdmission(admission, empty, Roster.empty(epoch), nodes).admit(wishes, progress)));
    }

    /** Returns whether every wish that fits a frame could be admitted. It is far quicker than finding which could not. */
    public static boolean fitsWhole(
            BusRules rules, SchedulingPolicy policy, List<String> nodes, List<WantedStream> wishes) {
        Admission admission = new Admission(rules, policy);
        Verdict<ProvenRequirements> empty = admission.prove(Requirements.none(0));
        return empty.fits() && new BatchAdmission(admission, empty.get(), Roster.empty(0), nodes).fitsWhole(wishes);
    }

    /** Returns the state of a master that has just started from this. */
    public MasterState state() {
        return new MasterState(roster, proven, Set.of(), MasterState.Duty.LEADING, List.of(), List.of());
    }

    @Override
    public Map<StreamInfo, PeriodicBounds> periodicBounds() {
        return state().periodicBounds();
    }

    @Override
    public @Nullable Long worstCaseNs(StreamInfo stream) {
        return state().worstCaseNs(stream);
    }
}
