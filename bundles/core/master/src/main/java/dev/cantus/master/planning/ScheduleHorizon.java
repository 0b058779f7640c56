package dev.cantus.master.planning;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.trigger.Trigger;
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
 * @param schedules those that can still be amended, which are the ones just before the backlog's cycle
 * @param settledFrom the cycle from which the schedules come from this proven set alone, unamended
 */
public record ScheduleHorizon(
        ProvenRequirements proven, List<CycleSchedule> schedules, Backlog backlog, long settledFrom) {
    /** Returns the first cycle that can be amended. */
    public long from() {
        return end() - schedules.size();
    }

    /** Returns the first cycle that is not planned. */
    public long end() {
        return backlog.cycle();
    }

    public BusParameters bus() {
        return proven.rules().bus();
    }

    CycleSchedule schedule(long cycle) {
        return schedules.get((int) (cycle - from()));
    }

    /** Returns the hard streams at the end of the schedules. */
    public Requirements requirements() {
        return proven.at(backlog);
    }

    /** Returns the release of the first instance of a stream that is unsent at the start of a cycle. */
    long nextRelease(int slot, long cycle) {
        int index = backlog.indexOf(slot);
        long sentLater = schedules.stream()
                .skip(cycle - from())
                .filter(schedule -> schedule.sends(slot))
                .count();
        return backlog.release(index) - sentLater * backlog.stream(index).period();
    }

    /** Returns this horizon without the schedules before a cycle. */
    ScheduleHorizon since(long cycle) {
        return new ScheduleHorizon(
                proven, schedules.stream().skip(Math.max(0, cycle - from())).toList(), backlog, settledFrom);
    }

    /** Returns what a change has made of the cycles from one on, with this horizon's schedules before them. */
    ScheduleHorizon before(long cycle, ScheduleHorizon changed) {
        return new ScheduleHorizon(
                changed.proven,
                Stream.concat(schedules.stream().limit(cycle - from()), changed.schedules.stream())
                        .toList(),
                changed.backlog,
                changed.settledFrom);
    }

    ScheduleHorizon withoutPolicy() {
        return new ScheduleHorizon(proven.withoutPolicy(), schedules, backlog, settledFrom);
    }

    /**
     * Returns this horizon with schedules from one cycle until another: by the proof until a third, and then by the policy.
     * It throws whatever the policy throws.
     */
    ScheduleHorizon planned(long first, long followUntil, long until) {
        List<CycleSchedule> all = new ArrayList<>(since(first).schedules);
        ScheduleCursor cursor = new ScheduleCursor(proven, backlog);
        WindowPacker packer = proven.policy() == FallbackPolicy.POLICY
                ? null
                : new WindowPacker(proven.policy(), bus().cycleNs(), proven.hardWindowNs(), backlog.streams());
        while (cursor.cycle() < Math.max(followUntil, until)) {
            CycleSchedule schedule = packer == null || cursor.cycle() < followUntil
                    ? cursor.follow(cursor.newSchedule())
                    : cursor.consult(packer);
            if (cursor.cycle() > first) {
                all.add(schedule);
            }
        }
        return new ScheduleHorizon(proven, all, cursor.backlog(), settledFrom);
    }

    /** Returns this horizon with one more cycle planned. */
    public ScheduleHorizon extended() {
        ScheduleCursor cursor = new ScheduleCursor(proven, backlog);
        CycleSchedule next = cursor.follow(cursor.newSchedule());
        return new ScheduleHorizon(
                proven, Stream.concat(schedules.stream(), Stream.of(next)).toList(), cursor.backlog(), settledFrom);
    }

    /** Returns this horizon with its schedules from a cycle on thrown away. That cycle must be a settled one. */
    public ScheduleHorizon cutAt(long cycle) {
        int[] sentLater = new int[Trigger.maxSlots(bus())];
        schedules.stream()
                .skip(cycle - from())
                .forEach(schedule -> IntStream.range(0, schedule.count()).forEach(i -> sentLater[schedule.slot(i)]++));
        return new ScheduleHorizon(
                proven,
                schedules.subList(0, (int) (cycle - from())),
                backlog.rewound(cycle, slot -> sentLater[slot]),
                settledFrom);
    }

    /** Returns this horizon with each schedule from a cycle on amended. */
    public ScheduleHorizon amended(long cycle, BiFunction<Long, CycleSchedule, CycleSchedule> amendment) {
        return new ScheduleHorizon(
                proven,
                LongStream.range(from(), end())
                        .mapToObj(c -> c < cycle ? schedule(c) : amendment.apply(c, schedule(c)))
                        .toList(),
                backlog,
                settledFrom);
    }

    /** Returns this horizon with another proven set, which starts at the end of its schedules, in force behind them. */
    ScheduleHorizon then(ProvenRequirements next) {
        return new ScheduleHorizon(next, schedules, next.requirements().periodic(), end());
    }
}
