package dev.cantus.master;

import dev.cantus.protocol.Retime;
import dev.cantus.scheduling.analysis.Backlog;
import dev.cantus.scheduling.analysis.Fallback;
import dev.cantus.scheduling.analysis.Packer;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The planning scheduler: builds the next plan while the dispatcher sends the current one, and swaps in what a change
 * has made of the cycles to come.
 */
final class Planner {
    // A call of a policy that hangs is noticed much sooner. These are for one that is merely far too slow.
    private static final Duration PLAN_LIMIT = Duration.ofSeconds(5);
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(60);

    private final PolicyGuard guard;
    private final Master.Observer observer;
    private final Exchange exchange;
    private int planCycles;
    private Outlook outlook;

    Planner(Timetable timetable, int planCycles, PolicyGuard guard, Master.Observer observer) {
        this.planCycles = planCycles;
        this.guard = guard;
        this.observer = observer;
        Backlog start = timetable.requirements().periodic();
        this.outlook = new Outlook(timetable, List.of(), start, start.cycle());
        this.exchange = new Exchange(new Agenda(outlook));
    }

    Exchange exchange() {
        return exchange;
    }

    Timetable timetable() {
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
                if (timetable().policy() == Fallback.POLICY) {
                    return new Verdict.Unfit<>("the admission test failed: " + failure.what());
                }
                setAside(failure.what());
            }
        }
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
            Outlook given = amendableFrom(started + lead);
            Verdict<T> verdict = guard.run(() -> change.apply(given), PROOF_LIMIT);
            if (!verdict.fits()) {
                return verdict;
            }
            Outlook changed = outlookOf.apply(verdict.get());
            List<CyclePlan> plans = new ArrayList<>(outlook.plans()
                    .subList(0, outlook.plans().size() - given.plans().size()));
            plans.addAll(changed.plans());
            if (publish(
                    new Outlook(changed.timetable(), plans, changed.backlog(), changed.settledFrom()), given.from())) {
                return verdict;
            }
            lead = 2 * (exchange.nextCycle() - started);
        }
    }

    /** Works a change out without putting it in force. */
    <T> Verdict<T> preview(Function<Outlook, Verdict<T>> change) throws PolicyGuard.Failure {
        Outlook given = amendableFrom(exchange.nextCycle());
        return guard.run(() -> change.apply(given), PROOF_LIMIT);
    }

    /** Goes on without the policy. The schedule stays the one that was proven, so nothing is missed. */
    void setAside(String why) {
        String name = timetable().policy().name();
        outlook = new Outlook(timetable().withoutPolicy(), outlook.plans(), outlook.backlog(), outlook.settledFrom());
        planUntil(Math.max(outlook.end(), exchange.nextCycle()) + 1);
        observer.policySetAside(name, why);
    }

    /** A trigger has room for one {@link Retime}, and a stream's times are in order only after its last. */
    private Outlook amendableFrom(long cycle) {
        planUntil(cycle);
        long from = Math.max(cycle, outlook.from());
        for (long later = from; later < outlook.end(); later++) {
            from = outlook.plan(later).retime() == Retime.NONE ? from : later + 1;
        }
        return new Outlook(timetable(), plansFrom(from), outlook.backlog(), outlook.settledFrom());
    }

    private void planUntil(long end) {
        for (long lead = 0; outlook.end() < end; lead = 2 * lead + 1) {
            long next = exchange.nextCycle();
            Timetable timetable = timetable();
            List<CyclePlan> plans = new ArrayList<>(plansFrom(next));
            Cursor cursor = new Cursor(timetable, outlook.backlog());
            // The dispatcher has followed the proof wherever it found no plan, and may do so before these are ready.
            boolean consults = timetable.policy() != Fallback.POLICY;
            long followUntil = Math.max(next + lead, consults ? 0 : end);
            while (cursor.cycle() < followUntil) {
                CyclePlan plan = cursor.follow(cursor.newPlan());
                if (cursor.cycle() > next) {
                    plans.add(plan);
                }
            }
            // Plans that are just the proof's are of use until their end. Others must come before their start.
            long differsFrom =
                    consults && !timetable.schedule().exact() ? cursor.cycle() : Math.max(cursor.cycle(), end);
            try {
                plans.addAll(consults ? guard.run(() -> consult(timetable, cursor, end), PLAN_LIMIT) : List.of());
                publish(new Outlook(timetable, plans, cursor.backlog(), outlook.settledFrom()), differsFrom);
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

    private List<CyclePlan> plansFrom(long cycle) {
        return outlook.plans().stream()
                .skip(Math.max(0, cycle - outlook.from()))
                .toList();
    }

    private boolean publish(Outlook next, long differsFrom) {
        boolean inTime = exchange.publish(new Agenda(next), differsFrom);
        outlook = inTime ? next : outlook;
        return inTime;
    }
}
