package dev.cantus.master;

import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Notice;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.service.MasterState;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The planner thread's half of a master that does not lead: keeps a copy of the leader's tables, and makes ready for the
 * bus thread what the leader sends.
 *
 * <p>One that is new or out of step asks for the whole state: node numbers, bindings, streams, the policy and the
 * backlog. That comes within the control budget while traffic runs, and the backup then fast-forwards by the triggers
 * that it has seen meanwhile.
 */
final class Replica {
    /** Far more than the largest tables take. */
    private static final int MAX_PARTS = 200_000;

    /** A leader's state, which the bus thread has yet to catch up with. */
    record Draft(Tables tables, Shadow shadow, int revision, int epoch, int nodes) {
        static Draft of(Tables tables, Shadow shadow) {
            return new Draft(
                    tables,
                    shadow,
                    tables.revision(),
                    tables.registry().epoch(),
                    tables.registry().nodeCount());
        }
    }

    private final Master.Observer observer;
    private final PolicyStock policies;
    private final Consumer<Consumer<Standby>> standby;
    private final ByteArrayOutputStream transfer = new ByteArrayOutputStream();
    private int nextPart;
    private Tables tables;
    private ProvenRequirements timetable;
    private boolean inStep;
    private boolean proposalPending;
    private int doubtedRevision = -1;

    /** The tables are the last that this master knew, which it starts from if it finds no leader. */
    Replica(
            Tables tables,
            ProvenRequirements timetable,
            boolean inStep,
            PolicyStock policies,
            Master.Observer observer,
            Consumer<Consumer<Standby>> standby) {
        this.tables = tables;
        this.timetable = timetable;
        this.inStep = inStep;
        this.policies = policies;
        this.observer = observer;
        this.standby = standby;
    }

    Tables tables() {
        return tables;
    }

    ProvenRequirements timetable() {
        return timetable;
    }

    MasterState overview() {
        return new MasterState(
                tables.registry().roster(),
                timetable,
                Set.of(),
                inStep ? MasterState.Duty.IN_STEP : MasterState.Duty.CATCHING_UP,
                List.of());
    }

    void on(Tidings tidings) {
        if (tidings instanceof Tidings.Heard heard) {
            assemble(heard);
        } else if (tidings instanceof Tidings.InStep caughtUp) {
            tables = caughtUp.draft().tables();
            timetable = caughtUp.draft().shadow().timetable();
            inStep = true;
            observer.policyChosen(tables.policy().name());
            observer.inStep();
            changed();
        } else if (tidings instanceof Tidings.NewLeader) {
            proposalPending = false;
        } else if (tidings instanceof Tidings.OutOfStep lost) {
            inStep = false;
            observer.outOfStep(lost.why());
        } else if (tidings instanceof Tidings.Decided decided) {
            if (decided.accepted()) {
                tables.commit(decided.prepared(), decided.stream());
            } else {
                tables.refuse();
            }
            timetable = decided.timetable();
            changed();
        } else if (tidings instanceof Tidings.Sample sample) {
            audit(sample);
            reportPolicy();
        }
    }

    /** Compares this copy with the digest in the leader's last trigger. */
    void check(long leadersPage) {
        long digest = LeaderPage.digest(leadersPage);
        boolean comparable = inStep
                && digest != LeaderPage.NO_DIGEST
                && LeaderPage.phase(leadersPage) == LeaderPage.Phase.STEADY
                && LeaderPage.revision(leadersPage) == tables.revision();
        // A proposal may have bound tags here that the digest does not have yet.
        if (comparable && !proposalPending && digest != tables.registry().digest()) {
            inStep = false;
            standby.accept(bus -> bus.fallOutOfStep("its tables differ from the leader's"));
        }
    }

    /** Tells the bus thread, and so the leader, whether this master has the leader's policy. */
    void reportPolicy() {
        boolean has = policies.sameAs(tables.policy()).isPresent();
        int nodes = tables.registry().nodeCount();
        standby.accept(bus -> bus.update(nodes, has));
    }

    private void changed() {
        proposalPending = false;
        observer.changed(tables.registry()::roster);
        reportPolicy();
    }

    private void assemble(Tidings.Heard heard) {
        Notice.Part part = heard.part();
        if (part.index() == 0) {
            transfer.reset();
            nextPart = 0;
        }
        if (part.index() != nextPart || part.count() > MAX_PARTS || part.index() >= part.count()) {
            return;
        }
        transfer.write(
                part.bytes().array(), part.bytes().arrayOffset(), part.bytes().remaining());
        if (++nextPart == part.count()) {
            try {
                take(TransferCodec.decode(transfer.toByteArray()), heard);
            } catch (IllegalArgumentException e) {
                // The leader will be asked again, or will repeat itself.
            }
        }
    }

    private void take(Transfer whole, Tidings.Heard heard) {
        if (whole instanceof Transfer.State state && !inStep) {
            Draft draft = Draft.of(
                    new Tables(state.roster(), state.policy(), state.revision(), state.devices(), observer),
                    Shadow.of(state, heard.bus()));
            standby.accept(bus -> bus.offer(draft));
        } else if (whole instanceof Transfer.Proposal proposal
                && inStep
                && proposal.revision() == LeaderPage.next(tables.revision())) {
            int revision = tables.revision();
            Verdict<Tables.Prepared> prepared = tables.prepare(proposal.update());
            proposalPending = true;
            if (prepared.fits()) {
                standby.accept(bus -> bus.prepare(heard.leader(), revision, prepared.get()));
            }
        }
    }

    /** A trigger that is neither the fallback's nor the policy's shows that the two backlogs have drifted apart. */
    private void audit(Tidings.Sample sample) {
        if (doubtedRevision != tables.revision() && policies.contradicts(tables.policy(), sample)) {
            doubtedRevision = tables.revision();
            standby.accept(bus -> bus.fallOutOfStep("a trigger is not what the policy would send"));
        }
    }
}
