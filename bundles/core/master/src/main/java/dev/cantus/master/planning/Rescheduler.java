package dev.cantus.master.planning;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.admission.Admission;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one update does to the hard streams: admits, changes or removes one, or proves them all again.
 *
 * @param policy the one to switch to, if that is the update
 */
public record Rescheduler(PreparedUpdate prepared, @Nullable SchedulingPolicy policy) implements ScheduleChange {
    /** Returns what a switch of policy would make of the cycles to come. It throws whatever the policy throws. */
    public static Verdict<ChangedSchedule> under(SchedulingPolicy policy, ScheduleHorizon horizon) {
        return reproven(horizon, horizon.proven().rules(), policy);
    }

    @Override
    public Verdict<ChangedSchedule> applyTo(ScheduleHorizon horizon) {
        ProvenRequirements now = horizon.proven();
        CandidateStream candidate = prepared.candidate();
        if (policy != null) {
            return under(policy, horizon);
        }
        if (prepared.update() instanceof Update.Group) {
            return admitGroup(horizon);
        }
        if (prepared.update() instanceof Update.Name) {
            return withNewCosts(horizon);
        }
        if (prepared.update() instanceof Update.DeclareDevices beside) {
            return reproven(horizon, now.rules().beside(beside.devices()), now.policy());
        }
        return candidate != null
                ? admit(horizon, candidate, prepared.old())
                : new Verdict.Fits<>(remove(horizon, requireNonNull(prepared.old())));
    }

    /** Its streams start behind the cycles that are planned, so a sporadic one is told only once those have passed. */
    private Verdict<ChangedSchedule> admitGroup(ScheduleHorizon horizon) {
        PreparedUpdate.Placed placed = prepared.placeGroup(horizon.bus(), horizon.requirements());
        return new Admission(horizon.proven().rules(), horizon.proven().policy())
                .prove(placed.requirements())
                .then(proven -> new Verdict.Fits<>(
                        new ChangedSchedule(horizon.then(proven), placed.streams(), horizon.end() + 1)));
    }

    /** The node is answered only once the cycles that were planned with the old costs have passed. */
    private Verdict<ChangedSchedule> withNewCosts(ScheduleHorizon horizon) {
        Optional<String> misfit = prepared.members().stream()
                .flatMap(member -> requireNonNull(member.candidate()).misfit(horizon.bus()).stream())
                .findFirst();
        if (misfit.isPresent()) {
            return new Verdict.Unfit<>(misfit.get());
        }
        return ProvenRequirements.prove(
                        horizon.proven().rules(),
                        horizon.proven().policy(),
                        prepared.withNewCosts(horizon.bus(), horizon.requirements()))
                .then(proven ->
                        new Verdict.Fits<>(new ChangedSchedule(horizon.then(proven), List.of(), horizon.end() + 1)));
    }

    private static Verdict<ChangedSchedule> reproven(ScheduleHorizon horizon, BusRules rules, SchedulingPolicy policy) {
        return ProvenRequirements.prove(rules, policy, horizon.requirements())
                .then(proven -> new Verdict.Fits<>(new ChangedSchedule(horizon.then(proven))));
    }

    private static ChangedSchedule remove(ScheduleHorizon horizon, StreamInfo stream) {
        ProvenRequirements now = horizon.proven();
        Verdict<ProvenRequirements> without = ProvenRequirements.prove(
                now.rules(), now.policy(), horizon.requirements().without(stream));
        ScheduleHorizon filtered = stream.terms() instanceof Terms.Periodic
                ? horizon.amended(horizon.from(), (cycle, schedule) -> schedule.without(stream.slot()))
                : horizon;
        return new ChangedSchedule(
                filtered.then(without.fits() ? without.get() : now.retire(stream, horizon.backlog())));
    }

    private Verdict<ChangedSchedule> admit(
            ScheduleHorizon horizon, CandidateStream candidate, @Nullable StreamInfo old) {
        Admission admission =
                new Admission(horizon.proven().rules(), horizon.proven().policy());
        Requirements others =
                old == null ? horizon.requirements() : horizon.requirements().without(old);
        Verdict<ChangedSchedule> verdict = candidate.terms() instanceof Terms.Periodic
                ? new PeriodicChange(admission, candidate, old).apply(horizon)
                : admitSporadic(horizon, others, candidate, old != null);
        return verdict.fits() || prepared.update() instanceof Update.Place
                ? verdict
                : new Verdict.Unfit<>(admission.withRemedy(verdict.reason(), others, candidate, horizon.end()));
    }

    /**
     * A sporadic guarantee rests on hard windows that may be shorter than those already planned, so it is told only once
     * they have passed. And a publisher keeps its old terms until it is told, so a change never lengthens them.
     */
    private static Verdict<ChangedSchedule> admitSporadic(
            ScheduleHorizon horizon, Requirements others, CandidateStream candidate, boolean running) {
        ProvenRequirements now = horizon.proven();
        CandidateStream.Placed placed = candidate.place(horizon.bus(), others, horizon.end());
        return ProvenRequirements.prove(
                        now.rules(),
                        now.policy(),
                        placed.requirements(),
                        running ? now.hardWindowNs() : BusRules.NO_LIMIT)
                .then(proven -> new Verdict.Fits<>(new ChangedSchedule(
                        horizon.then(proven), List.of(placed.entry().stream()), horizon.end() + 1)));
    }
}
