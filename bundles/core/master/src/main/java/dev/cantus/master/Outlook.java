package dev.cantus.master;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Trigger;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The cycles to come, as a change finds them.
 *
 * @param plans those that can still be amended, which are the ones just before the backlog's cycle
 * @param settledFrom the cycle from which the plans come from this timetable alone, unamended
 */
record Outlook(ProvenRequirements timetable, List<CyclePlan> plans, Backlog backlog, long settledFrom) {
    /** Returns the first cycle that can be amended. */
    long from() {
        return end() - plans.size();
    }

    /** Returns the first cycle that is not planned. */
    long end() {
        return backlog.cycle();
    }

    BusParameters bus() {
        return timetable.rules().bus();
    }

    CyclePlan plan(long cycle) {
        return plans.get((int) (cycle - from()));
    }

    /** Returns the hard streams at the end of the plans. */
    Requirements requirements() {
        return timetable.at(backlog);
    }

    /** Returns the release of the first instance of a stream that is unsent at the start of a cycle. */
    long nextRelease(int slot, long cycle) {
        int index = backlog.indexOf(slot);
        long sentLater = plans.stream()
                .skip(cycle - from())
                .filter(plan -> plan.sends(slot))
                .count();
        return backlog.release(index) - sentLater * backlog.stream(index).period();
    }

    /** Returns this outlook without the plans before a cycle. */
    Outlook since(long cycle) {
        return new Outlook(
                timetable, plans.stream().skip(Math.max(0, cycle - from())).toList(), backlog, settledFrom);
    }

    /** Returns what a change has made of the cycles from one on, with this outlook's plans before them. */
    Outlook before(long cycle, Outlook changed) {
        return new Outlook(
                changed.timetable,
                Stream.concat(plans.stream().limit(cycle - from()), changed.plans.stream())
                        .toList(),
                changed.backlog,
                changed.settledFrom);
    }

    Outlook withoutPolicy() {
        return new Outlook(timetable.withoutPolicy(), plans, backlog, settledFrom);
    }

    /**
     * Returns this outlook with plans from one cycle until another: by the proof until a third, and then by the policy.
     * It throws whatever the policy throws.
     */
    Outlook planned(long first, long followUntil, long until) {
        List<CyclePlan> all = new ArrayList<>(since(first).plans);
        Cursor cursor = new Cursor(timetable, backlog);
        WindowPacker packer = timetable.policy() == FallbackPolicy.POLICY
                ? null
                : new WindowPacker(timetable.policy(), bus().cycleNs(), timetable.hardWindowNs(), backlog.streams());
        while (cursor.cycle() < Math.max(followUntil, until)) {
            CyclePlan plan = packer == null || cursor.cycle() < followUntil
                    ? cursor.follow(cursor.newPlan())
                    : cursor.consult(packer);
            if (cursor.cycle() > first) {
                all.add(plan);
            }
        }
        return new Outlook(timetable, all, cursor.backlog(), settledFrom);
    }

    /** Returns this outlook with one more cycle planned. */
    Outlook extended() {
        Cursor cursor = new Cursor(timetable, backlog);
        CyclePlan next = cursor.follow(cursor.newPlan());
        return new Outlook(
                timetable, Stream.concat(plans.stream(), Stream.of(next)).toList(), cursor.backlog(), settledFrom);
    }

    /** Returns this outlook with its plans from a cycle on thrown away. That cycle must be a settled one. */
    Outlook cutAt(long cycle) {
        int[] sentLater = new int[Trigger.maxSlots(bus())];
        plans.stream()
                .skip(cycle - from())
                .forEach(plan -> IntStream.range(0, plan.count()).forEach(i -> sentLater[plan.slot(i)]++));
        return new Outlook(
                timetable,
                plans.subList(0, (int) (cycle - from())),
                backlog.rewound(cycle, slot -> sentLater[slot]),
                settledFrom);
    }

    /** Returns this outlook with each plan from a cycle on amended. */
    Outlook amended(long cycle, BiFunction<Long, CyclePlan, CyclePlan> amendment) {
        return new Outlook(
                timetable,
                LongStream.range(from(), end())
                        .mapToObj(c -> c < cycle ? plan(c) : amendment.apply(c, plan(c)))
                        .toList(),
                backlog,
                settledFrom);
    }

    /** Returns this outlook with another timetable, which starts at the end of its plans, in force behind them. */
    Outlook then(ProvenRequirements next) {
        return new Outlook(next, plans, next.requirements().periodic(), end());
    }
}
