package dev.cantus.master.planning;

import dev.cantus.master.admission.Admission;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.periodic.PhaseChooser;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Starts a periodic stream, or gives one new times, as early as the bus allows and not only after the current schedules.
 *
 * <p>The schedules stay as they are, less the stream's old instances, and a {@link SupportPeriod} carries the new ones
 * meanwhile. Where that could not be guaranteed the schedules are made again, and failing that the change waits for their end.
 */
final class PeriodicChange {
    private static final int PHASES_TRIED = 4;
    private static final int MAX_WAIT_CYCLES = 1024;

    private final Admission admission;
    private final CandidateStream candidate;
    private final @Nullable StreamInfo old;

    /** The last is the stream as it runs now, if it does. */
    PeriodicChange(Admission admission, CandidateStream candidate, @Nullable StreamInfo old) {
        this.admission = admission;
        this.candidate = candidate;
        this.old = old;
    }

    Verdict<ChangedSchedule> apply(ScheduleHorizon horizon) {
        Verdict<ChangedSchedule> early = from(horizon, horizon.from());
        return early.fits() || horizon.schedules().isEmpty() ? early : from(horizon, horizon.end());
    }

    private Verdict<ChangedSchedule> from(ScheduleHorizon given, long earliest) {
        // An instance that is waiting goes out on its old terms first, so that none is lost.
        ScheduleHorizon horizon = given;
        long cycle = earliest;
        while (old != null && horizon.nextRelease(old.slot(), cycle) < cycle) {
            if (++cycle - earliest > MAX_WAIT_CYCLES) {
                return new Verdict.Unfit<>("an instance of " + candidate.asked().subject()
                        + " is still waiting for the bus; ask again later");
            }
            horizon = cycle > horizon.end() ? horizon.extended() : horizon;
        }
        Verdict<ChangedSchedule> verdict = new Verdict.Unfit<>("the cycles that are planned have no room");
        for (long start : starts(horizon, cycle).distinct().limit(PHASES_TRIED).toArray()) {
            Optional<Verdict<ChangedSchedule>> tried = startingAt(horizon, cycle, start);
            verdict = tried.orElse(verdict);
            if (verdict.fits()) {
                break;
            }
        }
        return verdict;
    }

    /** A running stream keeps its rhythm if it can: its next release comes when the old or the new period says. */
    private LongStream starts(ScheduleHorizon horizon, long cycle) {
        Terms.Periodic terms = (Terms.Periodic) candidate.terms();
        LongStream best = Arrays.stream(candidate.starts(horizon.bus(), others(horizon), cycle));
        if (old == null || terms.phaseNs() != Terms.Periodic.OPEN_PHASE) {
            return best;
        }
        long cycleNs = horizon.bus().cycleNs();
        long next = horizon.nextRelease(old.slot(), cycle);
        long last = next - ((Terms.Periodic) old.terms()).periodNs() / cycleNs;
        long period = terms.periodNs() / cycleNs;
        return LongStream.concat(
                LongStream.of(Math.max(cycle, Math.min(Math.min(next, last + period), cycle + period - 1))), best);
    }

    /** Returns nothing if the schedules leave no way to start then. */
    private Optional<Verdict<ChangedSchedule>> startingAt(ScheduleHorizon horizon, long cycle, long start) {
        int slot = old != null ? old.slot() : others(horizon).freeSlot();
        PeriodicStream stream = candidate.periodicStream(horizon.bus(), slot);
        boolean canReplan = cycle >= horizon.settledFrom();
        long planned = horizon.end() - cycle;
        Optional<ScheduleHorizon> supported = (planned <= 1 && canReplan) || planned > Retime.MAX_SUPPORT_CYCLES
                ? Optional.empty()
                : SupportPeriod.open(
                        horizon.amended(cycle, (unused, schedule) -> schedule.without(slot)), stream, start);
        return supported
                .or(() -> canReplan ? Optional.of(horizon.cutAt(cycle)) : Optional.empty())
                .map(prepared -> prove(prepared, stream, cycle, start));
    }

    private Verdict<ChangedSchedule> prove(ScheduleHorizon prepared, PeriodicStream stream, long cycle, long start) {
        long end = prepared.end();
        long firstPlanned = start >= end ? start : PhaseChooser.firstRelease(end, start, stream.period());
        return admission.prove(others(prepared).with(stream, firstPlanned)).then(proven -> {
            Roster.Entry entry = candidate.periodicEntry(prepared.bus(), stream, start, start < end ? end : 0);
            ScheduleHorizon next = prepared.then(proven);
            if (old == null) {
                return new Verdict.Fits<>(new ChangedSchedule(next, List.of(entry.stream()), 0));
            }
            long retime = Retime.of(stream.slot(), end - cycle, start - cycle, stream.period(), stream.deadline());
            ScheduleHorizon told = (cycle == end ? next.extended() : next)
                    .amended(cycle, (c, schedule) -> c == cycle ? schedule.retiming(retime) : schedule);
            return new Verdict.Fits<>(new ChangedSchedule(told, List.of(entry.stream()), cycle + 1));
        });
    }

    private Requirements others(ScheduleHorizon horizon) {
        return old == null ? horizon.requirements() : horizon.requirements().without(old);
    }
}
