package dev.cantus.master.planning;

import dev.cantus.master.tables.MasterObserver;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.UntrustedPolicyException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The planning scheduler: builds the next schedule while the dispatcher sends the current one, and swaps in what a change
 * has made of the cycles to come.
 *
 * <p>A fail-silent master does all this twice, on another thread and from a state of its own, and sends a trigger only
 * if both have come to the same in time.
 */
public final class Planner {
    // A call of a policy that hangs is noticed much sooner. These are for one that is merely far too slow.
    private static final Duration PLAN_LIMIT = Duration.ofSeconds(5);
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(60);

    private final PolicyRunner runner;
    private final @Nullable PolicyRunner secondRunner;
    private final MasterObserver observer;
    private final ScheduleHandoff handoff;
    private int planCycles;
    private ScheduleHorizon horizon;
    private @Nullable ScheduleHorizon secondPlanner;

    /** With a second runner, the master is fail-silent. */
    public Planner(
            ScheduleHorizon start,
            ScheduleHandoff handoff,
            int planCycles,
            PolicyRunner runner,
            @Nullable PolicyRunner secondRunner,
            MasterObserver observer) {
        this.planCycles = planCycles;
        this.runner = runner;
        this.secondRunner = secondRunner;
        this.observer = observer;
        this.handoff = handoff;
        this.horizon = start;
        this.secondPlanner = secondRunner == null
                ? null
                : new ScheduleHorizon(
                        horizon.proven(), List.of(), horizon.backlog().copy(), horizon.settledFrom());
    }

    public ScheduleHandoff handoff() {
        return handoff;
    }

    public ScheduleHorizon horizon() {
        return horizon;
    }

    public ProvenRequirements proven() {
        return horizon.proven();
    }

    public void setPlanCycles(int cycles) {
        planCycles = cycles;
    }

    /** Builds a schedule if the dispatcher has begun the last. */
    public void keepAhead() {
        long next = handoff.nextCycle();
        if (horizon.end() - next < planCycles) {
            planUntil(Math.max(horizon.end(), next) + planCycles);
        }
    }

    /** Commits a change that calls the current policy, and goes on without that policy if it fails. */
    public Verdict<ChangedSchedule> commit(ScheduleChange change) {
        while (true) {
            try {
                return tryCommit(change);
            } catch (PolicyRunner.Failure failure) {
                if (proven().policy() == FallbackPolicy.POLICY) {
                    return new Verdict.Unfit<>("the admission test failed: " + failure.what());
                }
                setAside(failure.what());
            }
        }
    }

    /**
     * Commits a change: from its cycle on, the dispatcher sends what the change has made. The bus does not wait for it: the change is worked out from a cycle yet to come, and again
     * from a later one if the dispatcher gets there first.
     */
    public Verdict<ChangedSchedule> tryCommit(ScheduleChange change) throws PolicyRunner.Failure {
        long lead = 0;
        while (true) {
            long started = handoff.nextCycle();
            long from = amendableFrom(started + lead);
            ScheduleHorizon own = horizon;
            Verdict<ChangedSchedule> verdict = runner.run(() -> change.applyTo(own.since(from)), PROOF_LIMIT);
            ScheduleHorizon changed =
                    verdict.fits() ? own.before(from, verdict.get().horizon()) : own;
            ScheduleHorizon seconds = secondOpinion(state -> repeat(change, state, from, verdict.fits()), PROOF_LIMIT);
            if (!verdict.fits() || publish(changed, seconds, from)) {
                return verdict;
            }
            lead = 2 * (handoff.nextCycle() - started);
        }
    }

    /** Works a change out without committing it. */
    public Verdict<ChangedSchedule> preview(ScheduleChange change) throws PolicyRunner.Failure {
        long from = amendableFrom(handoff.nextCycle());
        ScheduleHorizon given = horizon.since(from);
        return runner.run(() -> change.applyTo(given), PROOF_LIMIT);
    }

    /** Goes on without the policy. The schedule stays the one that was proven, so nothing is missed. */
    public void setAside(String why) {
        String name = proven().policy().name();
        horizon = horizon.withoutPolicy();
        secondPlanner = secondPlanner == null ? null : secondPlanner.withoutPolicy();
        planUntil(Math.max(horizon.end(), handoff.nextCycle()) + 1);
        observer.policySetAside(name, why);
    }

    /** A trigger has room for one {@link Retime} and one verdict, and a stream's times are in order only after its last. */
    private long amendableFrom(long cycle) {
        planUntil(cycle);
        long from = Math.max(cycle, horizon.from());
        for (long later = from; later < horizon.end(); later++) {
            from = horizon.schedule(later).retime() == Retime.NONE
                            && horizon.schedule(later).verdict() == LeaderPage.NONE
                    ? from
                    : later + 1;
        }
        return from;
    }

    private void planUntil(long end) {
        for (long lead = 0; horizon.end() < end; lead = 2 * lead + 1) {
            long next = handoff.nextCycle();
            // The dispatcher has followed the proof wherever it found no schedule, and may do so before these are
            // ready.
            long followUntil = Math.max(horizon.end(), next + lead);
            Function<ScheduleHorizon, ScheduleHorizon> step = state -> state.planned(next, followUntil, end);
            ScheduleHorizon own = horizon;
            try {
                boolean consults = own.proven().policy() != FallbackPolicy.POLICY;
                ScheduleHorizon planned = consults ? runner.run(() -> step.apply(own), PLAN_LIMIT) : step.apply(own);
                // Plans that are just the proof's are of use until their end. Others must come before their start.
                publish(
                        planned,
                        secondOpinion(step, PLAN_LIMIT),
                        consults && !own.proven().proof().exact() ? followUntil : planned.end());
            } catch (PolicyRunner.Failure failure) {
                setAside(failure.what());
            }
        }
    }

    /** Has the second planner take the same step. If it cannot, the master falls silent and there is no second planner any more. */
    private @Nullable ScheduleHorizon secondOpinion(Function<ScheduleHorizon, ScheduleHorizon> step, Duration limit) {
        ScheduleHorizon state = secondPlanner;
        try {
            return state == null || secondRunner == null ? null : secondRunner.run(() -> step.apply(state), limit);
        } catch (PolicyRunner.Failure failure) {
            handoff.silenceReason("its second planner failed: " + failure.what());
            secondPlanner = null;
            return null;
        }
    }

    private static ScheduleHorizon repeat(ScheduleChange change, ScheduleHorizon state, long from, boolean fits) {
        Verdict<ChangedSchedule> second = change.applyTo(state.since(from));
        if (second.fits() != fits) {
            throw new UntrustedPolicyException("it came to another verdict");
        }
        return fits ? state.before(from, second.get().horizon()) : state;
    }

    private boolean publish(ScheduleHorizon next, @Nullable ScheduleHorizon seconds, long differsFrom) {
        boolean inTime = handoff.publish(new DispatchSchedule(next, seconds), differsFrom);
        if (inTime) {
            horizon = next;
            secondPlanner = seconds;
        }
        return inTime;
    }
}
