package dev.cantus.master;

import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.planning.Rescheduler;
import dev.cantus.master.replication.PolicyVerifier;
import dev.cantus.master.replication.UpdateCoordinator;
import dev.cantus.master.requests.BusProblems;
import dev.cantus.master.requests.RequestServer;
import dev.cantus.master.requests.SilentStreamDetector;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.supervision.Problem;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The planner thread's half of a master that leads. */
final class Leader {
    final LeaderSession session;
    final ReplicatedTables tables;
    final Planner planner;
    final SilentStreamDetector silentStreams;
    final RequestServer server;
    private final UpdateCoordinator updates;
    private final BusProblems problems;

    Leader(
            LeaderSession session,
            ReplicatedTables tables,
            Planner planner,
            PolicyVerifier policies,
            MasterObserver observer,
            LossCounters losses) {
        this.session = session;
        this.tables = tables;
        this.planner = planner;
        BusParameters bus = session.start().bus();
        this.problems = new BusProblems(tables.rows(), session.lastHeard(), bus, observer);
        this.silentStreams = new SilentStreamDetector(tables.rows(), bus, session.lastHeard(), problems, observer);
        this.updates = new UpdateCoordinator(tables, planner, session, observer);
        this.server = new RequestServer(
                tables, planner, updates, silentStreams, session, policies, problems, observer, losses);
        updates.save();
        if (session.start().end() > 0) {
            session.queues().post(tables.lastNotices());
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

    /** The further problems are those from before it led. */
    MasterState overview(List<Problem> further) {
        Roster roster = tables.rows().roster();
        Set<StreamInfo> silent = roster.streams().stream()
                .map(Roster.Entry::stream)
                .filter(silentStreams::isSilent)
                .collect(Collectors.toSet());
        return new MasterState(
                roster,
                planner.proven(),
                silent,
                MasterState.Duty.LEADING,
                updates.backups(),
                Stream.concat(problems.list().stream(), further.stream()).toList());
    }

    /** Returns the tables as they would be under another policy. */
    Verdict<MasterState> preview(SchedulingPolicy policy, MasterState now) {
        try {
            return planner.preview(horizon -> Rescheduler.under(policy, horizon))
                    .then(revision -> new Verdict.Fits<>(new MasterState(
                            now.roster(),
                            revision.horizon().proven(),
                            now.silent(),
                            now.duty(),
                            now.backups(),
                            now.problems())));
        } catch (PolicyRunner.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    CompletableFuture<Answer> declare(DeviceTraffic devices) {
        return planner.proven().rules().devices().equals(devices)
                ? CompletableFuture.completedFuture(Answer.granted())
                : server.submit(new Update.DeclareDevices(devices), null).thenApply(answer -> judge(devices, answer));
    }

    private Answer judge(DeviceTraffic devices, Answer answer) {
        if (answer instanceof Answer.Refused refused) {
            return new Answer.Refused("no deadline is guaranteed beside the devices: " + refused.reason());
        }
        return tables.rows()
                .tags()
                .holderOf(devices.takenTags())
                .<Answer>map(subject -> new Answer.Refused(
                        "a device's identifier cannot be kept apart from those of " + subject + ", whose tag is older"))
                .orElse(answer);
    }
}
