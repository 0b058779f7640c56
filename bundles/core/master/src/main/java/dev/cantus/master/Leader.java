package dev.cantus.master;

import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.replication.UpdateCoordinator;
import dev.cantus.master.requests.RequestServer;
import dev.cantus.master.requests.SilentStreamDetector;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.service.MasterState;
import java.util.Set;
import java.util.stream.Collectors;

/** The planner thread's half of a master that leads. */
final class Leader {
    final LeaderSession session;
    final ReplicatedTables tables;
    final Planner planner;
    final SilentStreamDetector silentStreams;
    final UpdateCoordinator updates;
    final RequestServer server;

    Leader(
            LeaderSession session,
            ReplicatedTables tables,
            Planner planner,
            MasterObserver observer,
            LossCounters losses) {
        this.session = session;
        this.tables = tables;
        this.planner = planner;
        BusParameters bus = session.start().bus();
        this.silentStreams = new SilentStreamDetector(tables.rows(), bus, session.lastHeard(), observer);
        this.updates = new UpdateCoordinator(tables, planner, session, observer);
        this.server = new RequestServer(tables, updates, silentStreams, bus, session.queues(), observer, losses);
        updates.save();
        if (session.start().end() > 0) {
            tables.lastNotices().forEach(session.queues()::post);
        }
    }

    /** Plans ahead, and answers the requests that wait. The bus thread is woken for each answer. */
    void work(Runnable wakeBus) {
        planner.keepAhead();
        while (server.work()) {
            wakeBus.run();
            planner.keepAhead();
        }
    }

    MasterState overview() {
        Roster roster = tables.rows().roster();
        Set<StreamInfo> silent = roster.streams().stream()
                .map(Roster.Entry::stream)
                .filter(silentStreams::isSilent)
                .collect(Collectors.toSet());
        return new MasterState(roster, planner.proven(), silent, MasterState.Duty.LEADING, updates.backups());
    }
}
