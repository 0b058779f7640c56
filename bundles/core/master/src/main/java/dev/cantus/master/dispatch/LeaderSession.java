package dev.cantus.master.dispatch;

import dev.cantus.master.planning.DispatchSchedule;
import dev.cantus.master.planning.ScheduleHandoff;
import dev.cantus.master.planning.ScheduleHorizon;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.util.List;

/**
 * One spell of leading: all that its two threads share.
 *
 * @param start the cycles to come when it began
 * @param goneRank the master that is known to have gone, or {@link #NONE_GONE} or {@link #ALL_GONE}
 */
public record LeaderSession(
        ScheduleHorizon start,
        ScheduleHandoff handoff,
        ControlQueues queues,
        LastHeardTable lastHeard,
        int rank,
        int revision,
        int goneRank) {
    public static final int NONE_GONE = -1;
    public static final int ALL_GONE = -2;

    public static LeaderSession of(ProvenRequirements proven, Backlog backlog, int rank, int revision, int goneRank) {
        ScheduleHorizon start = new ScheduleHorizon(proven, List.of(), backlog, backlog.cycle());
        return new LeaderSession(
                start,
                new ScheduleHandoff(new DispatchSchedule(start, null)),
                new ControlQueues(),
                new LastHeardTable(),
                rank,
                revision,
                goneRank);
    }
}
