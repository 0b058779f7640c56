package dev.cantus.master;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import org.jspecify.annotations.Nullable;

/** What the bus thread tells the planner's thread about leading and following, in order. */
sealed interface Tidings {
    /** It has sent the triggers for a leader that fell silent, and nobody has objected. */
    record TookOver(Term term) implements Tidings {}

    /** It leads no more, or does not after all. */
    record SteppedDown(String why) implements Tidings {}

    /** There have been no triggers for long, and this master has no state from which to take over. */
    record NoLeader() implements Tidings {}

    /** Another master has the rank of this one. */
    record RankShared() implements Tidings {}

    /** Another master leads than did, and has dropped what that one had proposed. */
    record NewLeader() implements Tidings {}

    record Heard(int leader, Notice.Part part, BusParameters bus) implements Tidings {}

    /** The state that was handed over has caught up with the bus. */
    record InStep(Replica.Draft draft) implements Tidings {}

    record OutOfStep(String why) implements Tidings {}

    /** A trigger has had the verdict on the update that was handed over. */
    record Decided(
            Tables.Prepared prepared,
            boolean accepted,
            @Nullable StreamInfo stream,
            ProvenRequirements timetable) implements Tidings {}

    /** A trigger that differed from the fallback's, with the backlog that it was for. */
    record Sample(ProvenRequirements timetable, Backlog backlog, WindowSelection sent) implements Tidings {}
}
