package dev.cantus.master;

import dev.cantus.protocol.Retime;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.periodic.PhaseChooser;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Starts a periodic stream, or gives one new times, as early as the bus allows and not only after the current plans.
 *
 * <p>The plans stay as they are, less the stream's old instances, and a {@link SupportPeriod} carries the new ones
 * meanwhile. Where that could not be guaranteed the plans are made again, and failing that the change waits for their end.
 */
final class PeriodicChange {
    private static final int PHASES_TRIED = 4;
    private static final int MAX_WAIT_CYCLES = 1024;

    private final Admission admission;
    private final Applicant applicant;
    private final @Nullable StreamInfo old;

    /** The last is the stream as it runs now, if it does. */
    PeriodicChange(Admission admission, Applicant applicant, @Nullable StreamInfo old) {
        this.admission = admission;
        this.applicant = applicant;
        this.old = old;
    }

    Verdict<Revision> apply(Outlook outlook) {
        Verdict<Revision> early = from(outlook, outlook.from());
        return early.fits() || outlook.plans().isEmpty() ? early : from(outlook, outlook.end());
    }

    private Verdict<Revision> from(Outlook given, long earliest) {
        // An instance that is waiting goes out on its old terms first, so that none is lost.
        Outlook outlook = given;
        long cycle = earliest;
        while (old != null && outlook.nextRelease(old.slot(), cycle) < cycle) {
            if (++cycle - earliest > MAX_WAIT_CYCLES) {
                return new Verdict.Unfit<>("an instance of " + applicant.asked().subject()
                        + " is still waiting for the bus; ask again later");
            }
            outlook = cycle > outlook.end() ? outlook.extended() : outlook;
        }
        Verdict<Revision> verdict = new Verdict.Unfit<>("the cycles that are planned have no room");
        for (long start : starts(outlook, cycle).distinct().limit(PHASES_TRIED).toArray()) {
            Optional<Verdict<Revision>> tried = startingAt(outlook, cycle, start);
            verdict = tried.orElse(verdict);
            if (verdict.fits()) {
                break;
            }
        }
        return verdict;
    }

    /** A running stream keeps its rhythm if it can: its next release comes when the old or the new period says. */
    private LongStream starts(Outlook outlook, long cycle) {
        Terms.Periodic terms = (Terms.Periodic) applicant.terms();
        LongStream best = Arrays.stream(applicant.starts(outlook.bus(), others(outlook), cycle));
        if (old == null || terms.phaseNs() != Terms.Periodic.OPEN_PHASE) {
            return best;
        }
        long cycleNs = outlook.bus().cycleNs();
        long next = outlook.nextRelease(old.slot(), cycle);
        long last = next - ((Terms.Periodic) old.terms()).periodNs() / cycleNs;
        long period = terms.periodNs() / cycleNs;
        return LongStream.concat(
                LongStream.of(Math.max(cycle, Math.min(Math.min(next, last + period), cycle + period - 1))), best);
    }

    /** Returns nothing if the plans leave no way to start then. */
    private Optional<Verdict<Revision>> startingAt(Outlook outlook, long cycle, long start) {
        int slot = old != null ? old.slot() : others(outlook).freeSlot();
        PeriodicStream stream = applicant.periodicStream(outlook.bus(), slot);
        boolean canReplan = cycle >= outlook.settledFrom();
        long planned = outlook.end() - cycle;
        Optional<Outlook> supported = (planned <= 1 && canReplan) || planned > Retime.MAX_SUPPORT_CYCLES
                ? Optional.empty()
                : SupportPeriod.open(outlook.amended(cycle, (unused, plan) -> plan.without(slot)), stream, start);
        return supported
                .or(() -> canReplan ? Optional.of(outlook.cutAt(cycle)) : Optional.empty())
                .map(prepared -> prove(prepared, stream, cycle, start));
    }

    private Verdict<Revision> prove(Outlook prepared, PeriodicStream stream, long cycle, long start) {
        long end = prepared.end();
        long firstPlanned = start >= end ? start : PhaseChooser.firstRelease(end, start, stream.period());
        return admission.prove(others(prepared).with(stream, firstPlanned)).then(timetable -> {
            Roster.Entry entry = applicant.periodicEntry(prepared.bus(), stream, start, start < end ? end : 0);
            Outlook next = prepared.then(timetable);
            if (old == null) {
                return new Verdict.Fits<>(new Revision(next, entry, 0));
            }
            long retime = Retime.of(stream.slot(), end - cycle, start - cycle, stream.period(), stream.deadline());
            Outlook told = (cycle == end ? next.extended() : next)
                    .amended(cycle, (c, plan) -> c == cycle ? plan.retiming(retime) : plan);
            return new Verdict.Fits<>(new Revision(told, entry, cycle + 1));
        });
    }

    private Requirements others(Outlook outlook) {
        return old == null ? outlook.requirements() : outlook.requirements().without(old);
    }
}
