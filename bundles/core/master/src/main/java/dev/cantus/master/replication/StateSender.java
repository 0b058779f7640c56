package dev.cantus.master.replication;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.planning.ScheduleHorizon;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Sends the leader's whole state to backups that ask. No update begins from then until they have said how they stand,
 * since they would miss it. So a large state first lets the requests go that are waiting, for a few times as long as it takes.
 */
final class StateSender {
    /** A backup needs so long, from the cycle of the state, to read it and catch up. */
    private static final int CATCH_UP_CYCLES = 16;

    private static final int MAX_DELAY_CYCLES = 2048;
    private static final int DELAY_CYCLES_PER_STREAM = 16;
    private static final long NEVER = Long.MAX_VALUE;

    private final ReplicatedTables tables;
    private final Planner planner;
    private final BackupTracker backups;
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final List<BackupTracker.Backup> receivers = new ArrayList<>();
    private long wantedSince = NEVER;
    private long reportsFrom;

    StateSender(ReplicatedTables tables, Planner planner, BackupTracker backups, LeaderSession session) {
        this.tables = tables;
        this.planner = planner;
        this.backups = backups;
        this.queues = session.queues();
        this.lastHeard = session.lastHeard();
    }

    boolean isSending() {
        return reportsFrom == NEVER || !receivers.isEmpty();
    }

    /** Returns whether this backup has had the whole state, and is yet to report. */
    boolean awaits(BackupTracker.Backup backup) {
        return receivers.contains(backup);
    }

    /** Returns whether it has begun to send the state. There must be no update under way. */
    boolean work(boolean requestsWait) {
        long now = lastHeard.triggers();
        List<BackupTracker.Backup> wanting = backups.wantingState();
        if (isSending()) {
            if (reportsFrom == NEVER && !queues.isSendingState()) {
                reportsFrom = now
                        + Math.max(
                                0, planner.horizon().end() - planner.handoff().nextCycle())
                        + CATCH_UP_CYCLES;
                receivers.addAll(wanting); // One that has asked only meanwhile may still have heard all of it.
            }
            receivers.removeIf(backup -> !wanting.contains(backup) || backup.heardAt() >= reportsFrom);
            return false;
        }
        wantedSince = wanting.isEmpty() ? NEVER : Math.min(wantedSince, now);
        long delay = Math.min(
                MAX_DELAY_CYCLES,
                (long) DELAY_CYCLES_PER_STREAM * tables.rows().streams().size());
        if (wanting.isEmpty()
                || (requestsWait && now - wantedSince < delay + (reportsFrom == 0 ? 0 : CATCH_UP_CYCLES))) {
            return false;
        }
        queues.postState(state().parts());
        reportsFrom = NEVER;
        wantedSince = NEVER;
        return true;
    }

    private ReplicationMessage state() {
        ScheduleHorizon horizon = planner.horizon();
        Backlog backlog = horizon.requirements().periodic();
        BusRules rules = horizon.proven().rules();
        Map<Integer, Long> releases = IntStream.range(0, backlog.size())
                .boxed()
                .collect(Collectors.toMap(i -> backlog.stream(i).slot(), backlog::release));
        return new ReplicationMessage.State(
                tables.revision(),
                tables.rows().roster(),
                tables.policy(),
                rules.hardWindowLimitNs(),
                rules.backups(),
                rules.devices(),
                horizon.proven().hardWindowNs(),
                backlog.cycle(),
                releases);
    }
}
