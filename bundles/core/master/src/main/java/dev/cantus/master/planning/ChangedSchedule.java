package dev.cantus.master.planning;

import dev.cantus.protocol.StreamInfo;
import java.util.List;

/**
 * The cycles to come after an update.
 *
 * @param streams the hard streams that it admits
 * @param tellFromCycle the nodes are told once the cycles before this one have begun, since only then is it true
 */
public record ChangedSchedule(ScheduleHorizon horizon, List<StreamInfo> streams, long tellFromCycle) {
    public ChangedSchedule(ScheduleHorizon horizon) {
        this(horizon, List.of(), 0);
    }
}
