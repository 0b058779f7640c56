package dev.cantus.master.replication;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.service.MasterState;
import java.util.List;
import java.util.stream.IntStream;

/** What a leader knows of the other masters, by rank, from their reports. It runs on the planner's thread. */
final class BackupTracker {
    /** A backup reports this often, and at once when something changes. */
    static final int REPORT_CYCLES = 32;

    private final int masters;
    private final int ownRank;
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final boolean[] excused = new boolean[LeaderPage.MAX_MASTERS];
    private final long[] excusedAt = new long[LeaderPage.MAX_MASTERS];

    /** Each other master is waited for until it has had its chance to report, except one that is known to have gone. */
    BackupTracker(int masters, int ownRank, int goneRank, ControlQueues queues, LastHeardTable lastHeard) {
        this.masters = masters;
        this.ownRank = ownRank;
        this.queues = queues;
        this.lastHeard = lastHeard;
        others().filter(rank -> rank == goneRank || goneRank == LeaderSession.ALL_GONE)
                .forEach(this::excuse);
    }

    /** Returns for how many cycles a backup may keep the leader waiting. Where nodes take turns, its turn may be far off. */
    static long patienceCycles(int nodes) {
        return 2L * REPORT_CYCLES + 2L * nodes;
    }

    /** Returns whether every backup that is in step has the update that is to follow a revision. */
    boolean havePrepared(int revision, int nodes) {
        return others().allMatch(rank -> !isCounted(rank, nodes) || hasPrepared(rank, revision));
    }

    /** Goes on without those that do not have it. They will notice, and ask for the state. */
    void leaveBehind(int revision) {
        others().filter(rank -> !hasPrepared(rank, revision)).forEach(this::excuse);
    }

    /** Returns whether some backup has asked for the state since a moment, counted in triggers. */
    boolean wantState(long since) {
        return others().anyMatch(rank ->
                report(rank) != BackupReport.NONE && !BackupReport.isInStep(report(rank)) && heardAt(rank) >= since);
    }

    List<MasterState.Backup> list(int nodes) {
        return others().filter(rank -> report(rank) != BackupReport.NONE && isAlive(rank, nodes))
                .mapToObj(rank -> new MasterState.Backup(
                        rank,
                        queues.reporters.get(rank),
                        BackupReport.isInStep(report(rank)),
                        BackupReport.hasPolicy(report(rank))))
                .toList();
    }

    private boolean isCounted(int rank, int nodes) {
        excused[rank] &= heardAt(rank) <= excusedAt[rank];
        return !excused[rank]
                && isAlive(rank, nodes)
                && (report(rank) == BackupReport.NONE || BackupReport.isInStep(report(rank)));
    }

    private boolean hasPrepared(int rank, int revision) {
        int report = report(rank);
        return report != BackupReport.NONE
                && BackupReport.isPrepared(report)
                && BackupReport.revision(report) == revision;
    }

    private boolean isAlive(int rank, int nodes) {
        return lastHeard.triggers() - heardAt(rank) <= 2 * patienceCycles(nodes);
    }

    private void excuse(int rank) {
        excused[rank] = true;
        excusedAt[rank] = lastHeard.triggers();
    }

    private int report(int rank) {
        return queues.reports.get(rank);
    }

    private long heardAt(int rank) {
        return queues.reportedAt.get(rank);
    }

    private IntStream others() {
        return IntStream.range(0, masters).filter(rank -> rank != ownRank);
    }
}
