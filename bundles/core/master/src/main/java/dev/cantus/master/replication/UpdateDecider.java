package dev.cantus.master.replication;

import dev.cantus.master.planning.ChangedSchedule;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.planning.Rescheduler;
import dev.cantus.master.planning.ScheduleChange;
import dev.cantus.master.planning.ScheduleHorizon;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The leader's verdict on an update: admits it, commits it to the schedule, and has the trigger of that cycle say so. */
final class UpdateDecider {
    /**
     * A verdict.
     *
     * @param streams what the schedule has made of the hard streams that were granted
     * @param tellFromCycle the cycle from which the nodes may be told
     */
    record Decision(Answer answer, List<StreamInfo> streams, long tellFromCycle) {}

    private final Planner planner;
    private final int rank;

    UpdateDecider(Planner planner, int rank) {
        this.planner = planner;
        this.rank = rank;
    }

    /** The policy is the one to switch to, if that is the update. */
    Decision decide(PreparedUpdate prepared, int revision, @Nullable SchedulingPolicy policy) {
        if (!prepared.reschedules()) {
            return withoutRescheduling(Answer.granted(), revision);
        }
        Rescheduler rescheduler = new Rescheduler(prepared, policy);
        ScheduleChange change = isReplicated() ? horizon -> forBackups(rescheduler, horizon, revision) : rescheduler;
        Verdict<ChangedSchedule> verdict = policy == null ? planner.commit(change) : commitUnderNewPolicy(change);
        return verdict.fits()
                ? new Decision(
                        Answer.granted(), verdict.get().streams(), verdict.get().tellFromCycle())
                : withoutRescheduling(new Answer.Refused(verdict.reason()), revision);
    }

    /** A new policy that fails is refused, and the current one stays. */
    private Verdict<ChangedSchedule> commitUnderNewPolicy(ScheduleChange change) {
        try {
            return planner.tryCommit(change);
        } catch (PolicyRunner.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    /** The schedule stays as it is, but backups still need a trigger with the verdict. */
    private Decision withoutRescheduling(Answer answer, int revision) {
        if (!isReplicated()) {
            return new Decision(answer, List.of(), 0);
        }
        boolean accepted = answer instanceof Answer.Granted;
        ScheduleChange verdictAlone =
                horizon -> withVerdict(new ChangedSchedule(horizon), horizon.from(), revision, accepted);
        return new Decision(
                answer, List.of(), planner.commit(verdictAlone).get().tellFromCycle());
    }

    /** A backup does not know what the leader has prepared, so it can follow only a proof that starts with the verdict. */
    private Verdict<ChangedSchedule> forBackups(ScheduleChange change, ScheduleHorizon horizon, int revision) {
        Verdict<ChangedSchedule> verdict =
                change.applyTo(horizon.proven().retired().isEmpty() ? horizon.cutAt(horizon.from()) : horizon);
        if (!verdict.fits()) {
            return verdict;
        }
        long proofStart =
                verdict.get().horizon().proven().requirements().periodic().cycle();
        return withVerdict(verdict.get(), proofStart, revision, true);
    }

    /** The requester is answered a cycle after the verdict, by when a backup that missed it has given itself away. */
    private Verdict<ChangedSchedule> withVerdict(ChangedSchedule done, long cycle, int revision, boolean accepted) {
        ScheduleHorizon horizon = done.horizon();
        StreamInfo stream = done.streams().isEmpty() ? null : done.streams().get(0);
        long delay = stream != null && stream.terms() instanceof Terms.Periodic ? stream.firstCycle() - cycle : 0;
        long word =
                LeaderPage.verdict(rank, revision, accepted, horizon.proven().hardWindowNs(), delay);
        ScheduleHorizon planned = cycle == horizon.end() ? horizon.extended() : horizon;
        return new Verdict.Fits<>(new ChangedSchedule(
                planned.amended(cycle, (c, schedule) -> c == cycle ? schedule.withVerdict(word) : schedule),
                done.streams(),
                Math.max(done.tellFromCycle(), cycle + 2)));
    }

    private boolean isReplicated() {
        return planner.proven().rules().backups() > 0;
    }
}
