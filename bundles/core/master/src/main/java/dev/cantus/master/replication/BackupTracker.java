package dev.cantus.master.replication;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.scheduling.service.MasterState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a leader knows of the other masters, by rank, from their reports. It runs on the planner's thread. A backup counts
 * as gone only when it has let several chances to report pass, so congestion alone never puts one out of step.
 */
final class BackupTracker {
    /** A backup reports this often, and at once when something changes. */
    static final int REPORT_CYCLES = 32;

    private static final int OVERDUE_CYCLES = REPORT_CYCLES * 3 / 2;
    private static final int GONE_CYCLES = 4 * REPORT_CYCLES;
    private static final int CHANCES = 3;
    private static final int TURN_CYCLES = 5;

    /** A node that floods the control frames leaves no chances, and must not keep the leader waiting for ever. */
    private static final int LONGEST_WAIT_CYCLES = 2048;

    private final List<Backup> backups = new ArrayList<>();
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final MutableRoster rows;

    /** Each other master is waited for until it has had its chance to report, except one that is known to have gone. */
    BackupTracker(int masters, LeaderSession session, MutableRoster rows) {
        this.queues = session.queues();
        this.lastHeard = session.lastHeard();
        this.rows = rows;
        IntStream.range(0, masters)
                .filter(rank -> rank != session.rank())
                .forEach(rank -> backups.add(new Backup(rank)));
        backups.stream()
                .filter(backup -> backup.rank == session.goneRank() || session.goneRank() == LeaderSession.ALL_GONE)
                .forEach(Backup::excuse);
    }

    /** Notes who is overdue, and has the dispatcher prefer one that the leader is waiting for. */
    void review(Predicate<Backup> awaited) {
        int preferred = ControlQueues.NOBODY;
        for (Backup backup : backups) {
            backup.review();
            boolean wanted = backup.report() != BackupReport.NONE
                    && backup.isAlive()
                    && (backup.overdue != null || awaited.test(backup));
            // They take turns, so that one which has died does not keep the others from reporting.
            if (wanted
                    && (preferred == ControlQueues.NOBODY
                            || lastHeard.triggers() / TURN_CYCLES % (1 + backups.indexOf(backup)) == 0)) {
                preferred = backup.node();
            }
        }
        queues.awaitedBackup.set(preferred);
    }

    /** Returns the backups that are in step, and lack the update that is to follow a revision. */
    List<Backup> lacking(int revision) {
        return backups.stream().filter(backup -> backup.lacks(revision)).toList();
    }

    /** Returns the backups that have asked for the state. */
    List<Backup> wantingState() {
        return backups.stream()
                .filter(backup -> backup.report() != BackupReport.NONE
                        && !BackupReport.isInStep(backup.report())
                        && backup.isAlive())
                .toList();
    }

    /** Returns whether every backup that is in step knows the updates that release 1.1 has added. */
    boolean readGroups() {
        return backups.stream()
                .allMatch(backup -> !backup.isCounted()
                        || (backup.report() != BackupReport.NONE && BackupReport.readsGroups(backup.report())));
    }

    List<MasterState.Backup> list() {
        return backups.stream()
                .filter(backup -> backup.report() != BackupReport.NONE && backup.isAlive())
                .map(backup -> new MasterState.Backup(
                        backup.rank,
                        backup.node(),
                        BackupReport.isInStep(backup.report()),
                        BackupReport.hasPolicy(backup.report())))
                .toList();
    }

    /** One other master. */
    final class Backup {
        private final int rank;
        private boolean excused;
        private long excusedAt;
        private @Nullable Wait overdue;

        private Backup(int rank) {
            this.rank = rank;
        }

        long heardAt() {
            return queues.reportedAt.get(rank);
        }

        boolean lacks(int revision) {
            int report = report();
            return isCounted()
                    && (report == BackupReport.NONE
                            || !BackupReport.isPrepared(report)
                            || BackupReport.revision(report) != revision);
        }

        /** Goes on without it. It will notice, and ask for the state. */
        void excuse() {
            excused = true;
            excusedAt = lastHeard.triggers();
        }

        /** Begins to wait for a report. */
        Wait await() {
            return new Wait(this);
        }

        private void review() {
            boolean late = lastHeard.triggers() - heardAt() > OVERDUE_CYCLES;
            overdue = !late ? null : overdue != null ? overdue : await();
        }

        private boolean isAlive() {
            return overdue == null || !overdue.isOver(GONE_CYCLES - OVERDUE_CYCLES);
        }

        private boolean isCounted() {
            excused &= heardAt() <= excusedAt;
            return !excused && isAlive() && (report() == BackupReport.NONE || BackupReport.isInStep(report()));
        }

        /** Until it has reported, it may be any node. */
        private long chances() {
            return report() != BackupReport.NONE
                    ? lastHeard.chances(node())
                    : IntStream.range(0, rows.nodeCount())
                            .mapToLong(lastHeard::chances)
                            .min()
                            .orElse(0);
        }

        private int report() {
            return queues.reports.get(rank);
        }

        private int node() {
            return Math.min(Identifier.NODES - 1, queues.reporters.get(rank));
        }
    }

    /** A wait for one backup. */
    final class Wait {
        private final Backup backup;
        private final long since = lastHeard.triggers();
        private final long chancesBefore;

        private Wait(Backup backup) {
            this.backup = backup;
            this.chancesBefore = backup.chances();
        }

        /** Returns whether so many cycles have passed, in which the backup has had its chances. */
        boolean isOver(long cycles) {
            long waited = lastHeard.triggers() - since;
            return waited >= LONGEST_WAIT_CYCLES || (waited >= cycles && backup.chances() - chancesBefore >= CHANCES);
        }
    }
}
