package dev.cantus.master.planning;

import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/**
 * The synchronous support period of the planning scheduler. Until the schedules have a new stream, its instances go in the
 * asynchronous window, in room that the hard window of the same cycle has left unused.
 */
final class SupportPeriod {
    private SupportPeriod() {}

    /** Returns the horizon with room for a stream's releases up to the end of the schedules, if every one is sure to go. */
    static Optional<ScheduleHorizon> open(ScheduleHorizon horizon, PeriodicStream stream, long firstRelease) {
        LongPredicate released = cycle -> (cycle - firstRelease) % stream.period() == 0;
        ScheduleHorizon supported = horizon.amended(
                firstRelease, (cycle, schedule) -> released.test(cycle) ? schedule.supporting(stream) : schedule);
        List<CycleSchedule> schedules = LongStream.range(firstRelease, horizon.end())
                .filter(released)
                .mapToObj(supported::schedule)
                .toList();
        long mostNs =
                schedules.stream().mapToLong(CycleSchedule::supportNs).max().orElse(0);
        boolean sure = schedules.stream().allMatch(schedule -> !stream.pauses() && holds(schedule, horizon.proven()))
                && (mostNs == 0 || horizon.proven().toleratesAhead(mostNs));
        return sure ? Optional.of(supported) : Optional.empty();
    }

    private static boolean holds(CycleSchedule schedule, ProvenRequirements proven) {
        CycleBudget budget = proven.budget();
        BusParameters bus = budget.bus();
        long windowNs = schedule.hardStartNs() - budget.openNs();
        // In arbitration, control frames go first. Elsewhere the trigger reserves the room.
        long neededNs = bus.abortable()
                ? bus.headNs() + bus.hostLatencyNs() + bus.errorReserveNs() + 1
                : budget.shortestAsynchronousNs() + schedule.drainReserveNs();
        // Nodes know nothing of devices, and so could not tell how long they may wait for a value. And a
        // backup that took over would know nothing of the room that was promised.
        return budget.devices().frames().isEmpty()
                && budget.backups() == 0
                && schedule.supportedCount() <= BusParameters.MAILBOXES
                && schedule.loadNs() + schedule.supportNs() <= proven.hardWindowNs()
                && windowNs >= neededNs + schedule.supportNs();
    }
}
