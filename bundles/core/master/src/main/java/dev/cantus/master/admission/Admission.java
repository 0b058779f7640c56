package dev.cantus.master.admission;

import dev.cantus.master.tables.CandidateStream;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.support.text.Units;

/**
 * Online admission of one hard stream. Its methods throw whatever the policy throws.
 *
 * @param quick whether it takes a bound for the fallback's order in the place of the policy's own schedule, where that will do
 */
public record Admission(BusRules rules, SchedulingPolicy policy, boolean quick) {
    private static final int PHASES_TRIED = 4;
    private static final int EASINGS_TRIED = 8;

    /** The proven set that has the stream, and its row of the table. */
    public record Admitted(ProvenRequirements proven, Roster.Entry entry) {}

    public Admission(BusRules rules, SchedulingPolicy policy) {
        this(rules, policy, false);
    }

    public Verdict<ProvenRequirements> prove(Requirements requirements) {
        int maxSlots = Trigger.maxSlots(rules.bus());
        if (requirements.periodic().size() > maxSlots) {
            return new Verdict.Unfit<>("the table of periodic streams is full: the trigger has " + maxSlots + " slots");
        }
        return quick
                ? ProvenRequirements.proveQuickly(rules, policy, requirements)
                : ProvenRequirements.prove(rules, policy, requirements);
    }

    public Verdict<Admitted> admit(Requirements live, CandidateStream candidate, long notBefore) {
        return admit(live, candidate, notBefore, PHASES_TRIED);
    }

    /** Returns the reason for a refusal with the nearest terms that would fit, if there are any, added to it. */
    public String withRemedy(String reason, Requirements live, CandidateStream refused, long notBefore) {
        Terms terms = refused.terms();
        for (int i = 0; i < EASINGS_TRIED; i++) {
            terms = eased(terms);
            if (admit(live, refused.on(terms), notBefore, 1).fits()) {
                return reason + "; " + describe(terms, refused.terms()) + " would fit";
            }
        }
        return reason;
    }

    private Verdict<Admitted> admit(Requirements live, CandidateStream candidate, long notBefore, int phases) {
        long[] starts = candidate.starts(rules.bus(), live, notBefore);
        Verdict<Admitted> best = admitAt(live, candidate, starts[0]);
        for (int i = 1; i < Math.min(phases, starts.length) && !best.fits(); i++) {
            Verdict<Admitted> other = admitAt(live, candidate, starts[i]);
            best = other.fits() ? other : best;
        }
        return best;
    }

    private Verdict<Admitted> admitAt(Requirements live, CandidateStream candidate, long start) {
        CandidateStream.Placed placed = candidate.place(rules.bus(), live, start);
        return prove(placed.requirements()).then(proven -> new Verdict.Fits<>(new Admitted(proven, placed.entry())));
    }

    /** Doubles the deadline, and the period or interval with it once the deadline has reached that. */
    private static Terms eased(Terms terms) {
        if (terms instanceof Terms.Periodic t) {
            long periodNs = t.deadlineNs() < t.periodNs() ? t.periodNs() : doubled(t.periodNs());
            return new Terms.Periodic(
                    t.bytes(), periodNs, Math.min(periodNs, doubled(t.deadlineNs())), t.phaseNs(), t.priority());
        }
        Terms.Sporadic t = (Terms.Sporadic) terms;
        long intervalNs = t.deadlineNs() < t.minIntervalNs() ? t.minIntervalNs() : doubled(t.minIntervalNs());
        return new Terms.Sporadic(t.bytes(), intervalNs, doubled(t.deadlineNs()));
    }

    private static long doubled(long ns) {
        return Math.min(2 * ns, Terms.MAX_TIME_NS);
    }

    private static String describe(Terms eased, Terms asked) {
        if (eased instanceof Terms.Periodic t) {
            boolean samePeriod = t.periodNs() == ((Terms.Periodic) asked).periodNs();
            return samePeriod
                    ? "a deadline of " + Units.time(t.deadlineNs())
                    : "a period and deadline of " + Units.time(t.periodNs());
        }
        Terms.Sporadic t = (Terms.Sporadic) eased;
        boolean sameInterval = t.minIntervalNs() == ((Terms.Sporadic) asked).minIntervalNs();
        return "a deadline of " + Units.time(t.deadlineNs())
                + (sameInterval ? "" : " with a minimum interval of " + Units.time(t.minIntervalNs()));
    }
}
