package dev.cantus.master;

import dev.cantus.scheduling.analysis.Backlog;
import dev.cantus.scheduling.analysis.Fallback;
import dev.cantus.scheduling.analysis.Packer;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The planning scheduler: builds the next plan while the dispatcher sends the current one, and puts a new timetable in
 * force at the first cycle that is not planned yet.
 */
final class Planner {
    private static final Duration PLAN_LIMIT = Duration.ofSeconds(1);
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(10);

    private final int planCycles;
    private final PolicyGuard guard;
    private final Master.Observer observer;
    private final Exchange exchange;
    private Timetable timetable;
    private Backlog backlog;
    private Agenda agenda;

    Planner(Timetable timetable, int planCycles, PolicyGuard guard, Master.Observer observer) {
        this.planCycles = planCycles;
        this.guard = guard;
        this.observer = observer;
        this.timetable = timetable;
        this.backlog = timetable.requirements().periodic();
        this.agenda = new Agenda(List.of(), timetable, backlog);
        this.exchange = new Exchange(agenda);
    }

    Exchange exchange() {
        return exchange;
    }

    Timetable timetable() {
        return timetable;
    }

    /** Builds a plan if the dispatcher has begun the last. */
    void keepAhead() {
        long next = exchange.nextCycle();
        if (agenda.end() - next < planCycles) {
            planUntil(Math.max(agenda.end(), next) + planCycles);
        }
    }

    /**
     * Asks for a new timetable, and puts it in force. The bus does not wait: the proof starts from the backlog of a
     * cycle to come, and is made again for a later one if the dispatcher gets there first.
     *
     * @param change given the current timetable and that backlog, which it may keep; it may call the current policy
     * @param timetableOf finds the new timetable in its result
     */
    <T> Verdict<T> revise(BiFunction<Timetable, Backlog, Verdict<T>> change, Function<T, Timetable> timetableOf) {
        while (true) {
            try {
                return revise(change, timetableOf, true);
            } catch (PolicyGuard.Failure failure) {
                if (timetable.policy() == Fallback.POLICY) {
                    return new Verdict.Unfit<>("the admission test failed: " + failure.what());
                }
                setAside(failure.what());
            }
        }
    }

    /** As above, for a change whose failure is not the current policy's fault; with {@code adopt} false it only asks. */
    <T> Verdict<T> revise(
            BiFunction<Timetable, Backlog, Verdict<T>> change, Function<T, Timetable> timetableOf, boolean adopt)
            throws PolicyGuard.Failure {
        long lead = 1;
        while (true) {
            long started = exchange.nextCycle();
            planUntil(started + lead);
            Timetable current = timetable;
            Backlog live = backlog;
            Verdict<T> verdict = guard.run(() -> change.apply(current, live), PROOF_LIMIT);
            if (!verdict.fits() || !adopt) {
                return verdict;
            }
            Timetable next = timetableOf.apply(verdict.get());
            if (publish(agenda.plansFrom(started), next, next.requirements().periodic(), live.cycle())) {
                return verdict;
            }
            lead = 2 * (exchange.nextCycle() - started);
        }
    }

    /** Goes on without the policy. The schedule stays the one that was proven, so nothing is missed. */
    void setAside(String why) {
        String name = timetable.policy().name();
        timetable = timetable.withoutPolicy();
        // Following the proof is what the dispatcher would do anyway, so this cannot come too late.
        publish(agenda.plansFrom(exchange.nextCycle()), timetable, backlog, Long.MAX_VALUE);
        observer.policySetAside(name, why);
    }

    private void planUntil(long end) {
        for (long lead = 0; agenda.end() < end; lead = 2 * lead + 1) {
            long next = exchange.nextCycle();
            List<CyclePlan> plans = new ArrayList<>(agenda.plansFrom(next));
            Cursor cursor = new Cursor(timetable, backlog);
            // The dispatcher has followed the proof wherever it found no plan, and may do so before these are ready.
            boolean consults = timetable.policy() != Fallback.POLICY;
            long followUntil = Math.max(next + lead, consults ? 0 : end);
            while (cursor.cycle() < followUntil) {
                CyclePlan plan = cursor.follow(cursor.newPlan());
                if (cursor.cycle() > next) {
                    plans.add(plan);
                }
            }
            long differsFrom = consults && !timetable.schedule().exact() ? cursor.cycle() : Long.MAX_VALUE;
            Timetable current = timetable;
            try {
                plans.addAll(consults ? guard.run(() -> consult(current, cursor, end), PLAN_LIMIT) : List.of());
                publish(plans, current, cursor.backlog(), differsFrom);
            } catch (PolicyGuard.Failure failure) {
                setAside(failure.what());
            }
        }
    }

    private static List<CyclePlan> consult(Timetable timetable, Cursor cursor, long end) {
        Packer packer = new Packer(
                timetable.policy(),
                timetable.rules().bus().cycleNs(),
                timetable.hardWindowNs(),
                cursor.backlog().streams());
        List<CyclePlan> plans = new ArrayList<>();
        while (cursor.cycle() < end) {
            plans.add(cursor.consult(packer));
        }
        return plans;
    }

    private boolean publish(List<CyclePlan> plans, Timetable next, Backlog afterPlans, long differsFrom) {
        Agenda candidate = new Agenda(plans, next, afterPlans);
        if (!exchange.publish(candidate, differsFrom)) {
            return false;
        }
        agenda = candidate;
        timetable = next;
        backlog = afterPlans;
        return true;
    }
}
