package dev.cantus.master.admission;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanController;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.periodic.PhaseChooser;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** Makes what a master starts from out of what an earlier one has left. Its methods throw whatever a policy throws. */
public final class Resumption {
    private Resumption() {}

    /**
     * Takes a roster up again at a later cycle, with every stream in its slot and phase, so that the nodes notice nothing
     * but a pause. The rules must be those under which it was made.
     */
    public static Verdict<InitialTables> unchanged(BusRules rules, SchedulingPolicy policy, Roster roster, long cycle) {
        Requirements requirements = requirements(
                rules.bus(),
                roster,
                cycle,
                stream -> PhaseChooser.firstRelease(
                        Math.max(cycle, Math.max(stream.firstCycle(), stream.supportEnd())), stream.firstCycle(), (int)
                                (((Terms.Periodic) stream.terms()).periodNs()
                                        / rules.bus().cycleNs())));
        return new Admission(rules, policy)
                .prove(requirements)
                .then(proven -> new Verdict.Fits<>(new InitialTables(roster, proven, Map.of())));
    }

    /**
     * Admits a roster's streams afresh, under rules that may be new, in a new epoch that makes every node ask again. Node
     * numbers, tags and operators' changes stay.
     */
    public static Verdict<InitialTables> readmitted(BusRules rules, SchedulingPolicy policy, Roster roster, int epoch) {
        return readmitted(rules, policy, roster, epoch, Resumption::wanted);
    }

    /** As above, but each stream keeps the phase that it had, which may be the only way that they all fit. */
    public static Verdict<InitialTables> readmittedInPhase(
            BusRules rules, SchedulingPolicy policy, Roster roster, int epoch) {
        return readmitted(rules, policy, roster, epoch, entry -> entry.stream().terms());
    }

    private static Verdict<InitialTables> readmitted(
            BusRules rules, SchedulingPolicy policy, Roster roster, int epoch, Function<Roster.Entry, Terms> wanted) {
        Admission admission = new Admission(rules, policy);
        return admission.prove(Requirements.none(0)).then(empty -> {
            BatchAdmission batch = new BatchAdmission(admission, empty, roster.inEpoch(epoch, List.of()), List.of());
            Map<List<Integer>, Roster.Entry> before = new HashMap<>();
            for (Roster.Entry entry : roster.streams()) {
                before.put(key(entry), entry);
                batch.add(
                        CandidateStream.of(entry, controllerOf(roster, entry)).on(wanted.apply(entry)),
                        new InitialTables.WantedStream(
                                roster.nodes().get(entry.stream().node()).name(), entry.asked()));
            }
            InitialTables again = batch.admitBound(decided -> {});
            List<Roster.Entry> streams = again.roster().streams().stream()
                    .map(entry -> {
                        Roster.Entry old = requireNonNull(before.get(key(entry)));
                        return new Roster.Entry(old.asked(), entry.stream(), old.changed(), old.stamp());
                    })
                    .toList();
            return new Verdict.Fits<>(
                    new InitialTables(roster.inEpoch(epoch, streams), again.proven(), again.refusals()));
        });
    }

    /** Returns a roster's hard streams at a cycle, given each periodic one's next release. */
    public static Requirements requirements(
            BusParameters bus, Roster roster, long cycle, ToLongFunction<StreamInfo> release) {
        Requirements requirements = Requirements.none(cycle);
        for (Roster.Entry entry : roster.streams()) {
            StreamInfo stream = entry.stream();
            CandidateStream candidate = CandidateStream.of(entry, controllerOf(roster, entry));
            if (stream.terms() instanceof Terms.Periodic) {
                requirements =
                        requirements.with(candidate.periodicStream(bus, stream.slot()), release.applyAsLong(stream));
            } else if (candidate.isHard()) {
                requirements = requirements.with(candidate.sporadicStream(bus, stream.slot()));
            }
        }
        return requirements;
    }

    private static CanController controllerOf(Roster roster, Roster.Entry entry) {
        return roster.nodes().get(entry.stream().node()).controller();
    }

    private static List<Integer> key(Roster.Entry entry) {
        return List.of(entry.stream().node(), entry.stream().tag());
    }

    /** Returns what the publisher asked for, or where an operator has set other times, those. */
    private static Terms wanted(Roster.Entry entry) {
        if (entry.asked().terms() instanceof Terms.Periodic asked
                && entry.stream().terms() instanceof Terms.Periodic got) {
            return !entry.changed()
                    ? asked
                    : new Terms.Periodic(
                            got.bytes(),
                            got.periodNs(),
                            got.deadlineNs(),
                            asked.phaseNs() == Terms.Periodic.OPEN_PHASE
                                    ? asked.phaseNs()
                                    : asked.phaseNs() % got.periodNs(),
                            got.priority());
        }
        return entry.stream().terms();
    }
}
