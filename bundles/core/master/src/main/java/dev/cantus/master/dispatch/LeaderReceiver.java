package dev.cantus.master.dispatch;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.KeepAlive;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.control.StrayReport;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What the leader takes from the frames of others, on the bus thread: requests, signs of life and backups' reports. */
final class LeaderReceiver {
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final ControlTurns turns;
    private final LossCounters losses;
    private final @Nullable Segments[] requests = new Segments[Identifier.NODES + 1];

    LeaderReceiver(LeaderSession session, ControlTurns turns, LossCounters losses) {
        this.queues = session.queues();
        this.lastHeard = session.lastHeard();
        this.losses = losses;
        this.turns = turns;
    }

    /** Returns whether the request server has something to look at. */
    boolean onFrame(CanFrame frame) {
        int priority = Identifier.priority(frame.id());
        int from = Identifier.node(frame.id());
        int tag = Identifier.tag(frame.id());
        lastHeard.heardNode(from);
        if (priority != Priority.REQUEST) {
            if (Priority.isPeriodic(priority) || Priority.isSporadic(priority)) {
                lastHeard.heard(from, tag, Priority.isPeriodic(priority));
            }
            return false;
        }
        turns.onRequestFrame();
        if (StrayReport.is(frame)) {
            queues.stray.set(from);
            return true;
        }
        if (ControlTag.isOurVersion(tag) && ControlTag.isSegment(tag)) {
            return onSegment(from, frame);
        }
        int report = BackupReport.read(frame);
        if (report != BackupReport.NONE) {
            int rank = BackupReport.rank(report);
            queues.reporters.set(rank, from);
            queues.reports.set(rank, report);
            queues.reportedAt.set(rank, lastHeard.triggers());
            return true;
        }
        for (int i = 0; i < KeepAlive.tags(frame); i++) {
            lastHeard.heard(from, KeepAlive.tag(frame, i), false);
        }
        losses.add(Loss.BAD_FRAME, KeepAlive.tags(frame) == 0 ? 1 : 0);
        return false;
    }

    private boolean onSegment(int from, CanFrame segment) {
        Segments reader = requests[from];
        if (reader == null) {
            reader = new Segments();
            requests[from] = reader;
        }
        Progress progress = reader.read(segment);
        lastHeard.heardRequest();
        turns.prefer(progress == Progress.PARTIAL ? from : ControlQueues.NOBODY);
        if (progress == Progress.BROKEN) {
            losses.add(Loss.BAD_FRAME, 1);
        } else if (progress == Progress.COMPLETE
                && !queues.requests.offer(new ControlQueues.EncodedRequest(from, ByteBuffer.wrap(reader.message())))) {
            losses.add(Loss.RECEIVE_OVERRUN, 1);
        }
        return progress == Progress.COMPLETE;
    }
}
