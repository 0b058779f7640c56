package dev.cantus.master.replication;

import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.List;

/** What the bus thread tells the planner's thread about leading and following, in order. */
public sealed interface RoleEvent {
    /** It has sent the triggers for a leader that fell silent, and nobody has objected. */
    record TookOver(LeaderSession session) implements RoleEvent {}

    /** It leads no more, or does not after all. */
    record SteppedDown(String why) implements RoleEvent {}

    /** There have been no triggers for long, and this master has no state from which to take over. */
    record NoLeader() implements RoleEvent {}

    /** Another master has the rank of this one. */
    record RankShared() implements RoleEvent {}

    /** Says whether a master leads that this one is not configured to back up. */
    record Stray(boolean stray) implements RoleEvent {}

    /** Another master leads than did, and has dropped what that one had proposed. */
    record NewLeader() implements RoleEvent {}

    record Heard(int leader, Notice.Part part, BusParameters bus) implements RoleEvent {}

    /** The state that was handed over has caught up with the bus. */
    record InStep(BackupReplica.ReceivedState received) implements RoleEvent {}

    record OutOfStep(String why) implements RoleEvent {}

    /** A trigger has had the verdict on the update that was handed over. */
    record Decided(PreparedUpdate prepared, boolean accepted, List<StreamInfo> streams, ProvenRequirements proven)
            implements RoleEvent {}

    /** A trigger that differed from the fallback's, with the backlog that it was for. */
    record Sample(ProvenRequirements proven, Backlog backlog, WindowSelection sent) implements RoleEvent {}
}
