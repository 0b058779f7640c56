package dev.cantus.master.replication;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.service.MasterState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
        void onOutcome(Answer answer);
    }

    private static final int REPEAT_CYCLES = 16;
    private static final int MAX_PROPOSALS = 4;

    private final ReplicatedTables tables;
    private final Planner planner;
    private final UpdateDecider decider;
    private final BackupTracker backups;
    private final StateSender stateSender;
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final MasterObserver observer;
    private @Nullable OpenUpdate open;
    private long savedRevision = -1;

    public UpdateCoordinator(ReplicatedTables tables, Planner planner, LeaderSession session, MasterObserver observer) {
        this.tables = tables;
        this.planner = planner;
        this.queues = session.queues();
        this.lastHeard = session.lastHeard();
        this.observer = observer;
        this.decider = new UpdateDecider(planner, session.rank());
        this.backups = new BackupTracker(1 + planner.proven().rules().backups(), session, tables.rows());
        this.stateSender = new StateSender(tables, planner, backups, session);
        tellDispatcher();
    }

    /** Returns whether an update may begin. */
    public boolean isIdle() {
        return open == null && !stateSender.isSending();
    }

    public boolean isOpen() {
        return open != null;
    }

    /** Returns whether the tables have an update of which the nodes must not be told yet. */
    public boolean isCommitting() {
        return open != null && open.decided != null;
    }

    /** Returns whether every backup that is in step would understand an {@link Update.Group} and an {@link Update.Unbind}. */
    public boolean allowsGroups() {
        return backups.readGroups();
    }

    /** Returns updates as one group, with each periodic stream in the phase that the others load least. */
    public Update.Group group(List<Update> members) {
        BusParameters bus = planner.horizon().bus();
        Requirements requirements = planner.horizon().requirements();
        List<Update.Group.Member> phased = new ArrayList<>();
        for (Update member : members) {
            long phase = 0;
            if (members.size() > 1
                    && member instanceof Update.Admit admit
                    && admit.wanted().terms() instanceof Terms.Periodic terms) {
                CandidateStream candidate = new CandidateStream(
                        admit.node(), 0, 0, admit.wanted(), tables.rows().controllerOf(admit.node()));
                long start = candidate
                        .starts(bus, requirements, requirements.periodic().cycle())[0];
                requirements = candidate.place(bus, requirements, start).requirements();
                phase = start % (terms.periodNs() / bus.cycleNs());
            }
            phased.add(new Update.Group.Member(member, (int) phase));
        }
        return new Update.Group(phased);
    }

    public List<MasterState.Backup> backups() {
        return backups.list();
    }

    /** Begins an update, which must find it idle. */
    public void begin(Update update, @Nullable SchedulingPolicy policy, Requester requester) {
        Verdict<PreparedUpdate> prepared = tables.prepare(update);
        if (prepared.fits()) {
            open = new OpenUpdate(update, prepared.get(), policy, requester);
        } else {
            requester.onOutcome(new Answer.Refused(prepared.reason()));
        }
    }

    /** Takes one step, and returns whether there was one to take. */
    public boolean work(boolean requestsWait) {
        if (!isReplicated()) {
            return open != null && open.work();
        }
        OpenUpdate current = open;
        backups.review(backup -> current != null ? current.awaits(backup) : stateSender.awaits(backup));
        return current != null ? current.work() : stateSender.work(requestsWait);
    }

    /** This master no longer leads. */
    public void abandon() {
        if (open != null) {
            open.requester.onOutcome(new Answer.Refused(
                    "another master has taken over, so it is not known whether anything has changed"));
        }
    }

    public void save() {
        if (savedRevision != tables.rows().revision()) {
            savedRevision = tables.rows().revision();
            observer.changed(tables.rows()::roster, tables.takeOperatorsChange());
        }
    }

    public boolean isReplicated() {
        return planner.proven().rules().backups() > 0;
    }

    private void tellDispatcher() {
        queues.digest.set(((long) tables.revision() << 32) | tables.rows().digest());
        queues.allKnowBursts.set(tables.rows().members().stream()
                .allMatch(node -> node.equals(Roster.Member.VACANT)
                        || (node.leased() && !node.name().isEmpty())));
    }

    private final class OpenUpdate {
        private final Update update;
        private final PreparedUpdate prepared;
        private final @Nullable SchedulingPolicy policy;
        private final Requester requester;
        private UpdateDecider.@Nullable Decision decided;
        private final Map<BackupTracker.Backup, BackupTracker.Wait> waits = new HashMap<>();
        private int proposals;
        private long posted;

        OpenUpdate(Update update, PreparedUpdate prepared, @Nullable SchedulingPolicy policy, Requester requester) {
            this.update = update;
            this.prepared = prepared;
            this.policy = policy;
            this.requester = requester;
        }

        boolean work() {
            if (decided == null) {
                List<BackupTracker.Backup> lacking = backups.lacking(tables.revision());
                return lacking.isEmpty() ? decide() : propose(lacking);
            }
            long reached = isReplicated()
                    ? lastHeard.lastSeenCycle() + 1
                    : planner.handoff().nextCycle();
            if (reached < decided.tellFromCycle()) {
                return false;
            }
            open = null;
            requester.onOutcome(decided.answer());
            return true;
        }

        boolean awaits(BackupTracker.Backup backup) {
            return decided == null && waits.containsKey(backup) && backup.lacks(tables.revision());
        }

        /** Sends the proposal, and again once those that lack it have had their chance to say otherwise. */
        private boolean propose(List<BackupTracker.Backup> lacking) {
            if (proposals > 0) {
                if (!queues.isSent(posted)) {
                    return false;
                }
                lacking.forEach(backup -> waits.computeIfAbsent(backup, BackupTracker.Backup::await));
                if (!lacking.stream()
                        .allMatch(backup -> requireNonNull(waits.get(backup)).isOver(REPEAT_CYCLES))) {
                    return false;
                }
            }
            if (proposals++ == MAX_PROPOSALS) {
                lacking.forEach(BackupTracker.Backup::excuse);
                return decide();
            }
            waits.clear();
            queues.proposedAfter.set(tables.revision());
            posted = queues.post(new ReplicationMessage.Proposal(LeaderPage.next(tables.revision()), update).parts());
            return true;
        }

        private boolean decide() {
            UpdateDecider.Decision result = decider.decide(prepared, LeaderPage.next(tables.revision()), policy);
            decided = result;
            if (result.answer() instanceof Answer.Granted) {
                tables.apply(prepared, result.streams());
            } else {
                tables.refuse();
            }
            queues.proposedAfter.set(ControlQueues.NO_PROPOSAL);
            tellDispatcher();
            save();
            return true;
        }
    }
}
