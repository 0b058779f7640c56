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
import dev.cantus.scheduling.analysis.periodic.StallTolerance;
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
        return prove(rules, policy, requirements, windowLimitNs, false);
    }

    /** As {@link #prove}, but without playing the policy where a bound shows that the fallback would do. That is for a search. */
    public static Verdict<ProvenRequirements> proveQuickly(
            BusRules rules, SchedulingPolicy policy, Requirements requirements) {
        Verdict<ProvenRequirements> verdict = prove(rules, policy, requirements, BusRules.NO_LIMIT, true);
        // A bound proves less of a tolerance than the schedule itself does.
        return verdict.fits() || !asksToTolerateStalls(requirements) ? verdict : prove(rules, policy, requirements);
    }

    private static boolean asksToTolerateStalls(Requirements requirements) {
        return requirements.periodic().streams().stream().anyMatch(stream -> stream.stallToleranceNs() > 0);
    }

    private static Verdict<ProvenRequirements> prove(
            BusRules rules,
            SchedulingPolicy policy,
            Requirements requirements,
            long windowLimitNs,
            boolean boundFirst) {
        Optional<String> clash = rules.devices().clash();
        if (clash.isPresent()) {
            return new Verdict.Unfit<>(clash.get());
        }
        CycleBudget budget = new CycleBudget(rules, requirements.periodic().streams(), requirements.sporadic());
        return hardWindow(
                        rules.limitedTo(Math.min(windowLimitNs, rules.hardWindowLimitNs())),
                        budget,
                        requirements.sporadic())
                .then(windowNs -> (boundFirst
                                ? PeriodicAnalysis.byBound(requirements.periodic(), windowNs)
                                : Optional.<DeadlineProof>empty())
                        .<Verdict<DeadlineProof>>map(Verdict.Fits::new)
                        .orElseGet(() -> PeriodicAnalysis.verify(
                                requirements.periodic(), policy, rules.bus().cycleNs(), windowNs, rules.backups() > 0))
                        .then(proof -> new ProvenRequirements(
                                        rules, policy, requirements, budget, windowNs, proof, Set.of())
                                .ifStallsAreTolerated()));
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

    /** Returns whether this very stream is sent under this set. */
    public boolean has(PeriodicStream stream) {
        int index = requirements.periodic().indexOf(stream.slot());
        return index >= 0 && requirements.periodic().stream(index).equals(stream) && !retired.contains(stream.slot());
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

    /** Returns the tolerances of the periodic streams, which are by their index in the backlog. */
    public StallTolerance stallTolerance() {
        return new StallTolerance(
                rules.bus(), requirements.periodic().streams(), proof, hardWindowNs, rules.backups() > 0);
    }

    private Verdict<ProvenRequirements> ifStallsAreTolerated() {
        List<PeriodicStream> streams = requirements.periodic().streams();
        if (asksToTolerateStalls(requirements)) {
            StallTolerance tolerance = stallTolerance();
            for (int i = 0; i < streams.size(); i++) {
                long askedNs = streams.get(i).stallToleranceNs();
                if (askedNs > 0 && tolerance.ns(i) < askedNs) {
                    return new Verdict.Unfit<>(streams.get(i).subject() + " must tolerate a stall of "
                            + Units.time(askedNs) + ", and would tolerate "
                            + (tolerance.ns(i) == 0 ? "none" : "only " + Units.time(tolerance.ns(i))));
                }
            }
        }
        return new Verdict.Fits<>(this);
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
        long fitsUs = longest(
                Math.min(rules.hardWindowLimitNs(), cycleNs) / 1000,
                us -> budget.asynchronousNs(us * 1000) >= budget.shortestAsynchronousNs());
        SporadicAnalysis analysis = new SporadicAnalysis(budget, sporadic, fitsUs * 1000);
        for (SporadicStream stream : sporadic) {
            if (analysis.responseNs(stream) == SporadicAnalysis.LATE) {
                SporadicAnalysis failed = analysis;
                LongPredicate holds = us -> failed.beside(us * 1000).responseNs(stream) != SporadicAnalysis.LATE;
                if (!holds.test(0)) {
                    return new Verdict.Unfit<>(stream.subject() + " would be late: its deadline of "
                            + Units.time(stream.deadlineNs()) + " cannot be guaranteed in a cycle of "
                            + Units.time(cycleNs) + " with a host latency of "
                            + Units.time(rules.bus().hostLatencyNs()));
                }
                fitsUs = longest(fitsUs, holds);
                analysis = analysis.beside(fitsUs * 1000);
            }
        }
        return new Verdict.Fits<>(fitsUs * 1000);
    }

    /** Returns the greatest value up to a limit that fits, given that 0 does. */
    private static long longest(long limit, LongPredicate fits) {
        long known = 0;
        long most = limit;
        for (long next = most; known < most; next = (known + most + 1) / 2) {
            if (fits.test(next)) {
                known = next;
            } else {
                most = next - 1;
            }
        }
        return known;
    }
}
