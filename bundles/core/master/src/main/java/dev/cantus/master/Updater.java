package dev.cantus.master;

import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.service.MasterState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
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
final class Updater {
    private static final int REPEAT_CYCLES = 16;

    private final Tables tables;
    private final Planner planner;
    private final Decider decider;
    private final Backups backups;
    private final Mail mail;
    private final Hearing hearing;
    private final Master.Observer observer;
    private @Nullable Job job;
    private long savedRevision = -1;
    private boolean sendingState;
    private long stateSentAt = -1;
    private long frozenUntil;

    Updater(Tables tables, Planner planner, Term term, Master.Observer observer) {
        this.tables = tables;
        this.planner = planner;
        this.mail = term.mail();
        this.hearing = term.hearing();
        this.observer = observer;
        this.decider = new Decider(planner, term.rank());
        this.backups =
                new Backups(1 + planner.timetable().rules().backups(), term.rank(), term.goneRank(), mail, hearing);
        publishDigest();
    }

    boolean isIdle() {
        return job == null && !sendingState && hearing.triggers() >= frozenUntil;
    }

    /** Returns whether an update is under way that has not yet changed the tables. */
    boolean isWaitingForBackups() {
        return job != null && job.decided == null;
    }

    List<MasterState.Backup> backups() {
        return backups.list(tables.registry().nodeCount());
    }

    /** Begins an update, which must find it idle. The stream of the outcome is that of a hard applicant. */
    void begin(Update update, @Nullable SchedulingPolicy policy, Consumer<Verdict<Optional<StreamInfo>>> outcome) {
        Verdict<Tables.Prepared> prepared = tables.prepare(update);
        if (prepared.fits()) {
            job = new Job(prepared.get(), policy, outcome);
        } else {
            outcome.accept(new Verdict.Unfit<>(prepared.reason()));
        }
    }

    /** Takes one step, and returns whether there was one to take. */
    boolean work() {
        return job != null ? job.work() : isReplicated() && sendState();
    }

    /** This master no longer leads. */
    void abandon() {
        if (job != null) {
            job.outcome.accept(new Verdict.Unfit<>(
                    "another master has taken over, so it is not known whether anything has changed"));
        }
    }

    void save() {
        if (savedRevision != tables.registry().revision()) {
            savedRevision = tables.registry().revision();
            observer.changed(tables.registry()::roster);
        }
    }

    private boolean sendState() {
        long now = hearing.triggers();
        if (sendingState && mail.notices.isEmpty()) {
            sendingState = false;
            stateSentAt = now;
            // The backup needs the cycle of the state to have come, and then has a moment to say that it is in step.
            frozenUntil = now
                    + Math.max(0, planner.outlook().end() - planner.exchange().nextCycle())
                    + REPEAT_CYCLES;
        }
        if (!isIdle() || !backups.wantState(stateSentAt < 0 ? 0 : frozenUntil)) {
            return false;
        }
        Outlook outlook = planner.outlook();
        Backlog backlog = outlook.requirements().periodic();
        BusRules rules = outlook.timetable().rules();
        Map<Integer, Long> releases = IntStream.range(0, backlog.size())
                .boxed()
                .collect(Collectors.toMap(i -> backlog.stream(i).slot(), backlog::release));
        send(new Transfer.State(
                tables.revision(),
                tables.registry().roster(),
                tables.policy(),
                rules.hardWindowLimitNs(),
                rules.backups(),
                rules.devices(),
                outlook.timetable().hardWindowNs(),
                backlog.cycle(),
                releases));
        sendingState = true;
        return true;
    }

    private void send(Transfer transfer) {
        transfer.parts().forEach(mail::post);
    }

    private boolean isReplicated() {
        return planner.timetable().rules().backups() > 0;
    }

    private void publishDigest() {
        mail.digest.set(((long) tables.revision() << 32) | tables.registry().digest());
    }

    private final class Job {
        private final Tables.Prepared prepared;
        private final @Nullable SchedulingPolicy policy;
        private final Consumer<Verdict<Optional<StreamInfo>>> outcome;
        private Decider.@Nullable Outcome decided;
        private long firstSentAt = -1;
        private long lastQueuedAt = -REPEAT_CYCLES;

        Job(
                Tables.Prepared prepared,
                @Nullable SchedulingPolicy policy,
                Consumer<Verdict<Optional<StreamInfo>>> outcome) {
            this.prepared = prepared;
            this.policy = policy;
            this.outcome = outcome;
        }

        boolean work() {
            if (decided == null) {
                return (isReplicated() && !backupsAreReady()) ? propose() : decide();
            }
            long reached = isReplicated()
                    ? hearing.lastSeenCycle() + 1
                    : planner.exchange().nextCycle();
            if (reached < decided.tellFromCycle()) {
                return false;
            }
            job = null;
            outcome.accept(decided.verdict());
            return true;
        }

        private boolean backupsAreReady() {
            int nodes = tables.registry().nodeCount();
            if (firstSentAt >= 0 && hearing.triggers() - firstSentAt > Backups.patienceCycles(nodes)) {
                backups.leaveBehind(tables.revision());
            }
            return backups.havePrepared(tables.revision(), nodes);
        }

        private boolean propose() {
            long now = hearing.triggers();
            if (lastQueuedAt >= 0 && !mail.notices.isEmpty()) {
                lastQueuedAt = now;
            } else if (lastQueuedAt >= 0 && firstSentAt < 0) {
                firstSentAt = now;
            }
            if (now - lastQueuedAt < REPEAT_CYCLES) {
                return false;
            }
            lastQueuedAt = now;
            mail.proposedAfter = tables.revision();
            send(new Transfer.Proposal(LeaderPage.next(tables.revision()), prepared.update()));
            return true;
        }

        private boolean decide() {
            Decider.Outcome result = decider.decide(prepared, LeaderPage.next(tables.revision()), policy);
            decided = result;
            if (result.verdict().fits()) {
                tables.commit(prepared, result.verdict().get().orElse(null));
            } else {
                tables.refuse();
            }
            mail.proposedAfter = Mail.NO_PROPOSAL;
            publishDigest();
            save();
            return true;
        }
    }
}
