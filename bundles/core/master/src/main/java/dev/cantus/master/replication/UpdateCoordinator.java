package dev.cantus.master.replication;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.planning.ScheduleHorizon;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.service.MasterState;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The leader's side of the update protocol. It takes one update at a time: proposes it to the backups, waits until they
 * have it, decides, and reports the outcome once that is stored and every master has committed it. Between updates it
 * sends the whole state to backups that ask, and nothing changes until they have it.
 *
 * <p>The triggers say that an update is proposed until the backups have it. One trigger then carries the verdict,
 * which backups take without repeating admission, and the requester is answered two cycles later.
 */
public final class UpdateCoordinator {
    /** Whoever has asked for an update. */
    public interface Requester {
        /** The update is stored and on every master, or is refused. The next may begin from here. */
        void onOutcome(Update update, Answer answer);
    }

    private static final int REPEAT_CYCLES = 16;

    private final ReplicatedTables tables;
    private final Planner planner;
    private final UpdateDecider decider;
    private final BackupTracker backups;
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final MasterObserver observer;
    private @Nullable OpenUpdate open;
    private long savedRevision = -1;
    private boolean sendingState;
    private long stateSentAt = -1;
    private long frozenUntil;

    public UpdateCoordinator(ReplicatedTables tables, Planner planner, LeaderSession session, MasterObserver observer) {
        this.tables = tables;
        this.planner = planner;
        this.queues = session.queues();
        this.lastHeard = session.lastHeard();
        this.observer = observer;
        this.decider = new UpdateDecider(planner, session.rank());
        this.backups = new BackupTracker(
                1 + planner.proven().rules().backups(), session.rank(), session.goneRank(), queues, lastHeard);
        publishDigest();
    }

    public boolean isIdle() {
        return open == null && !sendingState && lastHeard.triggers() >= frozenUntil;
    }

    /** Returns whether an update is under way that has not yet changed the tables. */
    public boolean isWaitingForBackups() {
        return open != null && open.decided == null;
    }

    public List<MasterState.Backup> backups() {
        return backups.list(tables.rows().nodeCount());
    }

    /** Begins an update, which must find it idle.  */
    public void begin(Update update, @Nullable SchedulingPolicy policy, Requester requester) {
        Verdict<ReplicatedTables.Prepared> prepared = tables.prepare(update);
        if (prepared.fits()) {
            open = new OpenUpdate(prepared.get(), policy, requester);
        } else {
            requester.onOutcome(update, new Answer.Refused(prepared.reason()));
        }
    }

    /** Takes one step, and returns whether there was one to take. */
    public boolean work() {
        return open != null ? open.work() : isReplicated() && sendState();
    }

    /** This master no longer leads. */
    public void abandon() {
        if (open != null) {
            open.requester.onOutcome(
                    open.prepared.update(),
                    new Answer.Refused(
                            "another master has taken over, so it is not known whether anything has changed"));
        }
    }

    public void save() {
        if (savedRevision != tables.rows().revision()) {
            savedRevision = tables.rows().revision();
            observer.changed(tables.rows()::roster);
        }
    }

    private boolean sendState() {
        long now = lastHeard.triggers();
        if (sendingState && queues.notices.isEmpty()) {
            sendingState = false;
            stateSentAt = now;
            // The backup needs the cycle of the state to have come, and then has a moment to say that it is in step.
            frozenUntil = now
                    + Math.max(0, planner.horizon().end() - planner.handoff().nextCycle())
                    + REPEAT_CYCLES;
        }
        if (!isIdle() || !backups.wantState(stateSentAt < 0 ? 0 : frozenUntil)) {
            return false;
        }
        ScheduleHorizon horizon = planner.horizon();
        Backlog backlog = horizon.requirements().periodic();
        BusRules rules = horizon.proven().rules();
        Map<Integer, Long> releases = IntStream.range(0, backlog.size())
                .boxed()
                .collect(Collectors.toMap(i -> backlog.stream(i).slot(), backlog::release));
        send(new ReplicationMessage.State(
                tables.revision(),
                tables.rows().roster(),
                tables.policy(),
                rules.hardWindowLimitNs(),
                rules.backups(),
                rules.devices(),
                horizon.proven().hardWindowNs(),
                backlog.cycle(),
                releases));
        sendingState = true;
        return true;
    }

    private void send(ReplicationMessage transfer) {
        transfer.parts().forEach(queues::post);
    }

    private boolean isReplicated() {
        return planner.proven().rules().backups() > 0;
    }

    private void publishDigest() {
        queues.digest.set(((long) tables.revision() << 32) | tables.rows().digest());
    }

    private final class OpenUpdate {
        private final ReplicatedTables.Prepared prepared;
        private final @Nullable SchedulingPolicy policy;
        private final Requester requester;
        private UpdateDecider.@Nullable Decision decided;
        private long firstSentAt = -1;
        private long lastQueuedAt = -REPEAT_CYCLES;

        OpenUpdate(ReplicatedTables.Prepared prepared, @Nullable SchedulingPolicy policy, Requester requester) {
            this.prepared = prepared;
            this.policy = policy;
            this.requester = requester;
        }

        boolean work() {
            if (decided == null) {
                return (isReplicated() && !backupsAreReady()) ? propose() : decide();
            }
            long reached = isReplicated()
                    ? lastHeard.lastSeenCycle() + 1
                    : planner.handoff().nextCycle();
            if (reached < decided.tellFromCycle()) {
                return false;
            }
            open = null;
            requester.onOutcome(prepared.update(), decided.answer());
            return true;
        }

        private boolean backupsAreReady() {
            int nodes = tables.rows().nodeCount();
            if (firstSentAt >= 0 && lastHeard.triggers() - firstSentAt > BackupTracker.patienceCycles(nodes)) {
                backups.leaveBehind(tables.revision());
            }
            return backups.havePrepared(tables.revision(), nodes);
        }

        private boolean propose() {
            long now = lastHeard.triggers();
            if (lastQueuedAt >= 0 && !queues.notices.isEmpty()) {
                lastQueuedAt = now;
            } else if (lastQueuedAt >= 0 && firstSentAt < 0) {
                firstSentAt = now;
            }
            if (now - lastQueuedAt < REPEAT_CYCLES) {
                return false;
            }
            lastQueuedAt = now;
            queues.proposedAfter = tables.revision();
            send(new ReplicationMessage.Proposal(LeaderPage.next(tables.revision()), prepared.update()));
            return true;
        }

        private boolean decide() {
            UpdateDecider.Decision result = decider.decide(prepared, LeaderPage.next(tables.revision()), policy);
            decided = result;
            if (result.answer() instanceof Answer.Granted) {
                tables.apply(prepared, result.stream());
            } else {
                tables.refuse();
            }
            queues.proposedAfter = ControlQueues.NO_PROPOSAL;
            publishDigest();
            save();
            return true;
        }
    }
}
