package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The leader's verdict on an update: admits it, puts it in force, and has the trigger of that cycle say so. */
final class Decider {
    private final Planner planner;
    private final int rank;

    Decider(Planner planner, int rank) {
        this.planner = planner;
        this.rank = rank;
    }

    /**
     * Returns the verdict, and the cycle from which the nodes may be told of it.
     *
     * @param policy the one to switch to, if that is the update
     */
    Outcome decide(Tables.Prepared prepared, int revision, @Nullable SchedulingPolicy policy) {
        Verdict<Revision> verdict = prepared.reschedules()
                ? reschedule(prepared, revision, policy)
                : new Verdict.Fits<>(new Revision(null, null, 0));
        long tellFrom = verdict.fits() ? verdict.get().tellFromCycle() : 0;
        if (isReplicated() && (!verdict.fits() || !prepared.reschedules())) {
            tellFrom = planner.restamp(
                            outlook ->
                                    stamped(new Revision(outlook, null, 0), outlook.from(), revision, verdict.fits()),
                            Revision::requireOutlook)
                    .tellFromCycle();
        }
        return new Outcome(
                verdict.then(done ->
                        new Verdict.Fits<>(Optional.ofNullable(done.entry()).map(Roster.Entry::stream))),
                tellFrom);
    }

    /** The stream is that of a hard applicant. */
    record Outcome(Verdict<Optional<StreamInfo>> verdict, long tellFromCycle) {}

    /** Returns what a switch of policy would make of the cycles to come. It throws whatever the policy throws. */
    static Verdict<Revision> under(SchedulingPolicy policy, Outlook outlook) {
        return reproven(outlook, outlook.timetable().rules(), policy);
    }

    private Verdict<Revision> reschedule(Tables.Prepared prepared, int revision, @Nullable SchedulingPolicy policy) {
        boolean replicated = isReplicated();
        Function<Outlook, Verdict<Revision>> change = outlook -> {
            // A backup knows nothing of the leader's plans, so it can follow only a timetable that starts as it
            // commits.
            Outlook given =
                    replicated && outlook.timetable().retired().isEmpty() ? outlook.cutAt(outlook.from()) : outlook;
            return apply(prepared, policy, given)
                    .then(done -> new Verdict.Fits<>(
                            replicated
                                    ? stamped(
                                            done,
                                            done.requireOutlook()
                                                    .timetable()
                                                    .requirements()
                                                    .periodic()
                                                    .cycle(),
                                            revision,
                                            true)
                                    : done));
        };
        if (policy == null) {
            return planner.revise(change, Revision::requireOutlook);
        }
        try {
            return planner.tryRevise(change, Revision::requireOutlook);
        } catch (PolicyGuard.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    /** The requester is answered a cycle after the verdict, by when a backup that missed it has given itself away. */
    private Revision stamped(Revision done, long cycle, int revision, boolean accepted) {
        Outlook outlook = done.requireOutlook();
        Roster.Entry entry = done.entry();
        long delay = entry != null && entry.stream().terms() instanceof Terms.Periodic
                ? entry.stream().firstCycle() - cycle
                : 0;
        long word =
                LeaderPage.verdict(rank, revision, accepted, outlook.timetable().hardWindowNs(), delay);
        Outlook planned = cycle == outlook.end() ? outlook.extended() : outlook;
        return new Revision(
                planned.amended(cycle, (c, plan) -> c == cycle ? plan.withVerdict(word) : plan),
                entry,
                Math.max(done.tellFromCycle(), cycle + 2));
    }

    private boolean isReplicated() {
        return planner.timetable().rules().backups() > 0;
    }

    private static Verdict<Revision> apply(
            Tables.Prepared prepared, @Nullable SchedulingPolicy policy, Outlook outlook) {
        ProvenRequirements now = outlook.timetable();
        Applicant applicant = prepared.applicant();
        if (policy != null) {
            return under(policy, outlook);
        }
        if (prepared.update() instanceof Update.Beside beside) {
            return reproven(outlook, now.rules().beside(beside.devices()), now.policy());
        }
        return applicant != null
                ? admit(outlook, applicant, prepared.old())
                : new Verdict.Fits<>(remove(outlook, requireNonNull(prepared.old())));
    }

    private static Verdict<Revision> reproven(Outlook outlook, BusRules rules, SchedulingPolicy policy) {
        return ProvenRequirements.prove(rules, policy, outlook.requirements())
                .then(timetable -> new Verdict.Fits<>(new Revision(outlook.then(timetable), null, 0)));
    }

    private static Revision remove(Outlook outlook, StreamInfo stream) {
        ProvenRequirements now = outlook.timetable();
        Verdict<ProvenRequirements> without = ProvenRequirements.prove(
                now.rules(), now.policy(), outlook.requirements().without(stream));
        Outlook filtered = stream.terms() instanceof Terms.Periodic
                ? outlook.amended(outlook.from(), (cycle, plan) -> plan.without(stream.slot()))
                : outlook;
        return new Revision(
                filtered.then(without.fits() ? without.get() : now.retire(stream, outlook.backlog())), null, 0);
    }

    private static Verdict<Revision> admit(Outlook outlook, Applicant applicant, @Nullable StreamInfo old) {
        Admission admission =
                new Admission(outlook.timetable().rules(), outlook.timetable().policy());
        Requirements others =
                old == null ? outlook.requirements() : outlook.requirements().without(old);
        Verdict<Revision> verdict = applicant.terms() instanceof Terms.Periodic
                ? new PeriodicChange(admission, applicant, old).apply(outlook)
                : admitSporadic(outlook, others, applicant, old != null);
        return verdict.fits()
                ? verdict
                : new Verdict.Unfit<>(admission.withRemedy(verdict.reason(), others, applicant, outlook.end()));
    }

    /**
     * A sporadic guarantee rests on hard windows that may be shorter than those already planned, so it is told only once
     * they have passed. And a publisher keeps its old terms until it is told, so a change never lengthens them.
     */
    private static Verdict<Revision> admitSporadic(
            Outlook outlook, Requirements others, Applicant applicant, boolean running) {
        ProvenRequirements now = outlook.timetable();
        Applicant.Placed placed = applicant.place(outlook.bus(), others, outlook.end());
        return ProvenRequirements.prove(
                        now.rules(),
                        now.policy(),
                        placed.requirements(),
                        running ? now.hardWindowNs() : BusRules.NO_LIMIT)
                .then(timetable ->
                        new Verdict.Fits<>(new Revision(outlook.then(timetable), placed.entry(), outlook.end() + 1)));
    }
}
