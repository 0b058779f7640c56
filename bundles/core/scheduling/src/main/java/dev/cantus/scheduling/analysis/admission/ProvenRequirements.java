package dev.cantus.scheduling.analysis.admission;

import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.SporadicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.scheduling.analysis.budget.SporadicAnalysis;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.periodic.DeadlineProof;
import dev.cantus.scheduling.analysis.periodic.EarliestDeadlineOrder;
import dev.cantus.scheduling.analysis.periodic.PeriodicAnalysis;
import dev.cantus.support.text.Units;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongPredicate;

/**
 * Requirements that are proven to keep every deadline under a policy, from their cycle on. A master runs on one
 * such set at a time, and every change is the proof of another.
 *
 * @param hardWindowNs the most that periodic frames may take of a cycle
 * @param retired the slots of streams that have left but keep their place in the schedule, because the others could
 *     not be proven without them: packing has anomalies, and a removal must never fail
 */
public record ProvenRequirements(
        BusRules rules,
        SchedulingPolicy policy,
        Requirements requirements,
        CycleBudget budget,
        long hardWindowNs,
        DeadlineProof proof,
        Set<Integer> retired) {

    /** Throws whatever the policy throws. */
    public static Verdict<ProvenRequirements> prove(
            BusRules rules, SchedulingPolicy policy, Requirements requirements) {
        return prove(rules, policy, requirements, BusRules.NO_LIMIT);
    }

    /** As above, with a further limit on the hard window for this one proof. */
    public static Verdict<ProvenRequirements> prove(
            BusRules rules, SchedulingPolicy policy, Requirements requirements, long windowLimitNs) {
        Optional<String> clash = rules.devices().clash();
        if (clash.isPresent()) {
            return new Verdict.Unfit<>(clash.get());
        }
        CycleBudget budget = new CycleBudget(rules, requirements.periodic().streams(), requirements.sporadic());
        return hardWindow(
                        rules.limitedTo(Math.min(windowLimitNs, rules.hardWindowLimitNs())),
                        budget,
                        requirements.sporadic())
                .then(windowNs -> PeriodicAnalysis.verify(
                                requirements.periodic(), policy, rules.bus().cycleNs(), windowNs, rules.backups() > 0)
                        .then(proof -> new Verdict.Fits<>(new ProvenRequirements(
                                rules, policy, requirements, budget, windowNs, proof, Set.of()))));
    }

    /** Returns the set of a backup master, which rests on the leader's proof that the fallback can take over. */
    public static ProvenRequirements inherited(BusRules rules, Requirements requirements, long hardWindowNs) {
        List<PeriodicStream> periodic = requirements.periodic().streams();
        return new ProvenRequirements(
                rules,
                FallbackPolicy.POLICY,
                requirements,
                new CycleBudget(rules, periodic, requirements.sporadic()),
                hardWindowNs,
                new EarliestDeadlineOrder(periodic, hardWindowNs),
                Set.of());
    }

    /** Returns the requirements at a later backlog of this set, for a change to start from. */
    public Requirements at(Backlog live) {
        return new Requirements(live.without(retired::contains), requirements.sporadic());
    }

    /** Returns this set with a stream no longer sent, and all else just as it was. It needs no proof. */
    public ProvenRequirements retire(StreamInfo stream, Backlog live) {
        Requirements later = new Requirements(live, requirements.sporadic());
        if (!(stream.terms() instanceof Terms.Periodic)) {
            return new ProvenRequirements(rules, policy, later.without(stream), budget, hardWindowNs, proof, retired);
        }
        Set<Integer> slots = new HashSet<>(retired);
        slots.add(stream.slot());
        return new ProvenRequirements(rules, policy, later, budget, hardWindowNs, proof, Set.copyOf(slots));
    }

    /** Returns this set with the fallback in the policy's place. It follows the same schedule. */
    public ProvenRequirements withoutPolicy() {
        return new ProvenRequirements(rules, FallbackPolicy.POLICY, requirements, budget, hardWindowNs, proof, retired);
    }

    /** Returns whether the sporadic streams keep their deadlines with so much more traffic before them in each window. */
    public boolean toleratesAhead(long ns) {
        return new SporadicAnalysis(budget, requirements.sporadic(), hardWindowNs, ns)
                .firstLate()
                .isEmpty();
    }

    /** Returns the time that periodic streams take of an average cycle. */
    public double periodicLoadNs() {
        return requirements.periodic().without(retired::contains).loadNs();
    }

    /**
     * Returns the longest from a periodic stream's release, or a sporadic event's publication, to the end of its frame.
     * Other streams have no such bound.
     */
    public OptionalLong worstCaseNs(StreamInfo stream) {
        if (stream.terms() instanceof Terms.Periodic) {
            int index = requirements.periodic().indexOf(stream.slot());
            return index < 0
                    ? OptionalLong.empty()
                    : OptionalLong.of(proof.worstCaseCycles(index) * rules.bus().cycleNs());
        }
        return requirements.sporadic().stream()
                .filter(s -> s.node() == stream.node() && s.tag() == stream.tag())
                .mapToLong(new SporadicAnalysis(budget, requirements.sporadic(), hardWindowNs)::responseNs)
                .findFirst();
    }

    /** Returns the longest hard window, in whole microseconds, that leaves the other traffic what it needs. */
    private static Verdict<Long> hardWindow(BusRules rules, CycleBudget budget, List<SporadicStream> sporadic) {
        long cycleNs = rules.bus().cycleNs();
        long lackingNs = budget.shortestAsynchronousNs() - budget.asynchronousNs(0);
        if (lackingNs > 0) {
            return new Verdict.Unfit<>("a cycle of " + Units.time(cycleNs)
                    + " is too short: the trigger, the margins for a host latency of "
                    + Units.time(rules.bus().hostLatencyNs())
                    + (budget.devices().frames().isEmpty() ? "" : " and for the devices,")
                    + " and the shortest asynchronous window need "
                    + Units.time(cycleNs + lackingNs));
        }
        Optional<SporadicStream> late = new SporadicAnalysis(budget, sporadic, 0).firstLate();
        if (late.isPresent()) {
            return new Verdict.Unfit<>(late.get().subject() + " would be late: its deadline of "
                    + Units.time(late.get().deadlineNs()) + " cannot be guaranteed in a cycle of " + Units.time(cycleNs)
                    + " with a host latency of " + Units.time(rules.bus().hostLatencyNs()));
        }
        LongPredicate leavesRoom = us -> budget.asynchronousNs(us * 1000) >= budget.shortestAsynchronousNs()
                && new SporadicAnalysis(budget, sporadic, us * 1000).firstLate().isEmpty();
        long fitsUs = 0;
        long limitUs = Math.min(rules.hardWindowLimitNs(), cycleNs) / 1000;
        for (long tryUs = limitUs; fitsUs < limitUs; tryUs = (fitsUs + limitUs + 1) / 2) {
            if (leavesRoom.test(tryUs)) {
                fitsUs = tryUs;
            } else {
                limitUs = tryUs - 1;
            }
        }
        return new Verdict.Fits<>(fitsUs * 1000);
    }
}
