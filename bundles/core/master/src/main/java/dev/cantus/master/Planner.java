package dev.cantus.master;

import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Retime;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.UntrustedPolicyException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The planning scheduler: builds the next plan while the dispatcher sends the current one, and swaps in what a change
 * has made of the cycles to come.
 *
 * <p>A fail-silent master does all this twice, on another thread and from a state of its own, and sends a trigger only
 * if both have come to the same in time.
 */
final class Planner {
    // A call of a policy that hangs is noticed much sooner. These are for one that is merely far too slow.
    private static final Duration PLAN_LIMIT = Duration.ofSeconds(5);
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(60);

    private final PolicyGuard guard;
    private final @Nullable PolicyGuard twinGuard;
    private final Master.Observer observer;
    private final Exchange exchange;
    private int planCycles;
    private Outlook outlook;
    private @Nullable Outlook twin;

    /** With a second guard, the master is fail-silent. */
    Planner(Term term, int planCycles, PolicyGuard guard, @Nullable PolicyGuard twinGuard, Master.Observer observer) {
        this.planCycles = planCycles;
        this.guard = guard;
        this.twinGuard = twinGuard;
        this.observer = observer;
        this.exchange = term.exchange();
        this.outlook = term.start();
        this.twin = twinGuard == null
                ? null
                : new Outlook(outlook.timetable(), List.of(), outlook.backlog().copy(), outlook.settledFrom());
    }

    Exchange exchange() {
        return exchange;
    }

    Outlook outlook() {
        return outlook;
    }

    ProvenRequirements timetable() {
        return outlook.timetable();
    }

    void setPlanCycles(int cycles) {
        planCycles = cycles;
    }

    /** Builds a plan if the dispatcher has begun the last. */
    void keepAhead() {
        long next = exchange.nextCycle();
        if (outlook.end() - next < planCycles) {
            planUntil(Math.max(outlook.end(), next) + planCycles);
        }
    }

    /** Puts a change in force that calls the current policy, and goes on without that policy if it fails. */
    <T> Verdict<T> revise(Function<Outlook, Verdict<T>> change, Function<T, Outlook> outlookOf) {
        while (true) {
            try {
                return tryRevise(change, outlookOf);
            } catch (PolicyGuard.Failure failure) {
                if (timetable().policy() == FallbackPolicy.POLICY) {
                    return new Verdict.Unfit<>("the admission test failed: " + failure.what());
                }
                setAside(failure.what());
            }
        }
    }

    /** Puts an amendment of the plans in force that calls no policy, and cannot be refused. */
    <T> T restamp(Function<Outlook, T> amendment, Function<T, Outlook> outlookOf) {
        return revise(given -> new Verdict.Fits<>(amendment.apply(given)), outlookOf)
                .get();
    }

    /**
     * Puts a change in force. The bus does not wait for it: the change is worked out from a cycle yet to come, and again
     * from a later one if the dispatcher gets there first.
     */
    <T> Verdict<T> tryRevise(Function<Outlook, Verdict<T>> change, Function<T, Outlook> outlookOf)
            throws PolicyGuard.Failure {
        long lead = 0;
        while (true) {
            long started = exchange.nextCycle();
            long from = amendableFrom(started + lead);
            Outlook own = outlook;
            Verdict<T> verdict = guard.run(() -> change.apply(own.since(from)), PROOF_LIMIT);
            Outlook changed = verdict.fits() ? own.before(from, outlookOf.apply(verdict.get())) : own;
            Outlook twins = secondOpinion(
                    state -> {
                        Verdict<T> second = change.apply(state.since(from));
                        if (second.fits() != verdict.fits()) {
                            throw new UntrustedPolicyException("it came to another verdict");
                        }
                        return second.fits() ? state.before(from, outlookOf.apply(second.get())) : state;
                    },
                    PROOF_LIMIT);
            if (!verdict.fits() || publish(changed, twins, from)) {
                return verdict;
            }
            lead = 2 * (exchange.nextCycle() - started);
        }
    }

    /** Works a change out without putting it in force. */
    <T> Verdict<T> preview(Function<Outlook, Verdict<T>> change) throws PolicyGuard.Failure {
        long from = amendableFrom(exchange.nextCycle());
        Outlook given = outlook.since(from);
        return guard.run(() -> change.apply(given), PROOF_LIMIT);
    }

    /** Goes on without the policy. The schedule stays the one that was proven, so nothing is missed. */
    void setAside(String why) {
        String name = timetable().policy().name();
        outlook = outlook.withoutPolicy();
        twin = twin == null ? null : twin.withoutPolicy();
        planUntil(Math.max(outlook.end(), exchange.nextCycle()) + 1);
        observer.policySetAside(name, why);
    }

    /** A trigger has room for one {@link Retime} and one verdict, and a stream's times are in order only after its last. */
    private long amendableFrom(long cycle) {
        planUntil(cycle);
        long from = Math.max(cycle, outlook.from());
        for (long later = from; later < outlook.end(); later++) {
            from = outlook.plan(later).retime() == Retime.NONE
                            && outlook.plan(later).verdict() == LeaderPage.NONE
                    ? from
                    : later + 1;
        }
        return from;
    }

    private void planUntil(long end) {
        for (long lead = 0; outlook.end() < end; lead = 2 * lead + 1) {
            long next = exchange.nextCycle();
            // The dispatcher has followed the proof wherever it found no plan, and may do so before these are ready.
            long followUntil = Math.max(outlook.end(), next + lead);
            Function<Outlook, Outlook> step = state -> state.planned(next, followUntil, end);
            Outlook own = outlook;
            try {
                boolean consults = own.timetable().policy() != FallbackPolicy.POLICY;
                Outlook planned = consults ? guard.run(() -> step.apply(own), PLAN_LIMIT) : step.apply(own);
                // Plans that are just the proof's are of use until their end. Others must come before their start.
                publish(
                        planned,
                        secondOpinion(step, PLAN_LIMIT),
                        consults && !own.timetable().proof().exact() ? followUntil : planned.end());
            } catch (PolicyGuard.Failure failure) {
                setAside(failure.what());
            }
        }
    }

    /** Has the twin take the same step. If it cannot, the master falls silent and there is no twin any more. */
    private @Nullable Outlook secondOpinion(Function<Outlook, Outlook> step, Duration limit) {
        Outlook state = twin;
        try {
            return state == null || twinGuard == null ? null : twinGuard.run(() -> step.apply(state), limit);
        } catch (PolicyGuard.Failure failure) {
            exchange.dissent("its second planner failed: " + failure.what());
            twin = null;
            return null;
        }
    }

    private boolean publish(Outlook next, @Nullable Outlook twins, long differsFrom) {
        boolean inTime = exchange.publish(new Agenda(next, twins), differsFrom);
        if (inTime) {
            outlook = next;
            twin = twins;
        }
        return inTime;
    }
}
