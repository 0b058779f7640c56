package dev.cantus.master;

import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/**
 * The synchronous support period of the planning scheduler. Until the plans have a new stream, its instances go in the
 * asynchronous window, in room that the hard window of the same cycle has left unused.
 */
final class SupportPeriod {
    private SupportPeriod() {}

    /** Returns the outlook with room for a stream's releases up to the end of the plans, if every one is sure to go. */
    static Optional<Outlook> open(Outlook outlook, PeriodicStream stream, long firstRelease) {
        LongPredicate released = cycle -> (cycle - firstRelease) % stream.period() == 0;
        Outlook supported =
                outlook.amended(firstRelease, (cycle, plan) -> released.test(cycle) ? plan.supporting(stream) : plan);
        List<CyclePlan> plans = LongStream.range(firstRelease, outlook.end())
                .filter(released)
                .mapToObj(supported::plan)
                .toList();
        long mostNs = plans.stream().mapToLong(CyclePlan::supportNs).max().orElse(0);
        boolean sure = plans.stream().allMatch(plan -> holds(plan, outlook.timetable()))
                && (mostNs == 0 || outlook.timetable().toleratesAhead(mostNs));
        return sure ? Optional.of(supported) : Optional.empty();
    }

    private static boolean holds(CyclePlan plan, ProvenRequirements timetable) {
        CycleBudget budget = timetable.budget();
        BusParameters bus = budget.bus();
        long windowNs = plan.hardStartNs() - budget.openNs();
        // In arbitration, control frames go first. Elsewhere the trigger reserves the room.
        long neededNs = bus.abortable()
                ? bus.headNs() + bus.hostLatencyNs() + bus.errorReserveNs() + 1
                : budget.shortestAsynchronousNs() + plan.drainReserveNs();
        // Nodes know nothing of devices, and so could not tell how long they may wait for a value. And a
        // backup that took over would know nothing of the room that was promised.
        return budget.devices().frames().isEmpty()
                && budget.backups() == 0
                && plan.supportedCount() <= BusParameters.MAILBOXES
                && plan.loadNs() + plan.supportNs() <= timetable.hardWindowNs()
                && windowNs >= neededNs + plan.supportNs();
    }
}
