package dev.cantus.master.planning;

import dev.cantus.protocol.StreamInfo;
import org.jspecify.annotations.Nullable;

/**
 * The cycles to come after an update.
 *
 * @param stream the hard stream that it admits, if it admits one
 * @param tellFromCycle the nodes are told once the cycles before this one have begun, since only then is it true
 */
public record ChangedSchedule(
        ScheduleHorizon horizon, @Nullable StreamInfo stream, long tellFromCycle) {
    public ChangedSchedule(ScheduleHorizon horizon) {
        this(horizon, null, 0);
    }
}
