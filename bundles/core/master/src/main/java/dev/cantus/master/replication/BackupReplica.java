package dev.cantus.master.replication;

import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.trigger.LeaderPage;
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
public final class BackupReplica {
    /** Far more than the largest tables take. */
    private static final int MAX_PARTS = 500_000;

    /** A leader's state, which the bus thread has yet to catch up with. */
    public record ReceivedState(
            ReplicatedTables tables, BackupScheduler scheduler, int revision, int epoch, int nodes) {
        public static ReceivedState of(ReplicatedTables tables, BackupScheduler scheduler) {
            return new ReceivedState(
                    tables,
                    scheduler,
                    tables.revision(),
                    tables.rows().epoch(),
                    tables.rows().nodeCount());
        }
    }

    private final MasterObserver observer;
    private final PolicyVerifier policies;
    private final LostChangeRestorer restorer;
    private final Consumer<Consumer<BackupDispatcher>> backup;
    private final ByteArrayOutputStream transfer = new ByteArrayOutputStream();
    private int nextPart;
    private ReplicatedTables tables;
    private ProvenRequirements proven;
    private boolean inStep;
    private boolean proposalPending;
    private int doubtedRevision = -1;

    /** The tables are the last that this master knew, which it starts from if it finds no leader. */
    public BackupReplica(
            ReplicatedTables tables,
            ProvenRequirements proven,
            boolean inStep,
            PolicyVerifier policies,
            LostChangeRestorer restorer,
            MasterObserver observer,
            Consumer<Consumer<BackupDispatcher>> backup) {
        this.tables = tables;
        this.proven = proven;
        this.inStep = inStep;
        this.policies = policies;
        this.restorer = restorer;
        this.observer = observer;
        this.backup = backup;
    }

    public ReplicatedTables tables() {
        return tables;
    }

    public ProvenRequirements proven() {
        return proven;
    }

    public MasterState overview(boolean stray) {
        return new MasterState(
                tables.rows().roster(),
                proven,
                Set.of(),
                stray ? MasterState.Duty.STRAY : inStep ? MasterState.Duty.IN_STEP : MasterState.Duty.CATCHING_UP,
                List.of(),
                restorer.problems());
    }

    public void on(RoleEvent events) {
        if (events instanceof RoleEvent.Heard heard) {
            assemble(heard);
        } else if (events instanceof RoleEvent.InStep caughtUp) {
            restorer.compare(tables, caughtUp.received().tables());
            tables = caughtUp.received().tables();
            proven = caughtUp.received().scheduler().proven();
            inStep = true;
            observer.policyChosen(tables.policy().name());
            observer.inStep();
            changed();
        } else if (events instanceof RoleEvent.NewLeader) {
            proposalPending = false;
        } else if (events instanceof RoleEvent.OutOfStep lost) {
            inStep = false;
            observer.outOfStep(lost.why());
        } else if (events instanceof RoleEvent.Decided decided) {
            if (decided.accepted()) {
                tables.apply(decided.prepared(), decided.streams());
            } else {
                tables.refuse();
            }
            proven = decided.proven();
            changed();
        } else if (events instanceof RoleEvent.Sample sample) {
            audit(sample);
            reportPolicy();
        }
    }

    /** Compares this copy with the digest in the leader's last trigger. */
    public void check(long leadersPage) {
        long digest = LeaderPage.digest(leadersPage);
        boolean comparable = inStep
                && digest != LeaderPage.NO_DIGEST
                && LeaderPage.phase(leadersPage) == LeaderPage.Phase.STEADY
                && LeaderPage.revision(leadersPage) == tables.revision();
        // A proposal may have bound tags here that the digest does not have yet.
        if (comparable && !proposalPending && digest != tables.rows().digest()) {
            inStep = false;
            backup.accept(bus -> bus.fallOutOfStep("its tables differ from the leader's"));
        }
    }

    /** Tells the bus thread, and so the leader, whether this master has the leader's policy. */
    public void reportPolicy() {
        boolean has = policies.sameAs(tables.policy()).isPresent();
        int nodes = tables.rows().nodeCount();
        backup.accept(bus -> bus.update(nodes, has));
    }

    public void save() {
        if (!restorer.isRestoring()) {
            observer.changed(tables.rows()::roster, tables.takeOperatorsChange());
        }
    }

    private void changed() {
        proposalPending = false;
        save();
        reportPolicy();
    }

    private void assemble(RoleEvent.Heard heard) {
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
                take(ReplicationCodec.decode(transfer.toByteArray()), heard);
            } catch (IllegalArgumentException e) {
                // The leader will be asked again, or will repeat itself.
            }
        }
    }

    private void take(ReplicationMessage whole, RoleEvent.Heard heard) {
        if (whole instanceof ReplicationMessage.State state && !inStep) {
            ReceivedState received = ReceivedState.of(
                    new ReplicatedTables(state.roster(), state.policy(), state.revision(), state.devices(), observer),
                    BackupScheduler.of(state, heard.bus(), proven.rules().triggerPauseNs()));
            backup.accept(bus -> bus.offer(received));
        } else if (whole instanceof ReplicationMessage.Proposal proposal
                && inStep
                && proposal.revision() == LeaderPage.next(tables.revision())) {
            int revision = tables.revision();
            Verdict<PreparedUpdate> prepared = tables.prepare(proposal.update());
            proposalPending = true;
            if (prepared.fits()) {
                backup.accept(bus -> bus.prepare(heard.leader(), revision, prepared.get()));
            }
        }
    }

    /** A trigger that is neither the fallback's nor the policy's shows that the two backlogs have drifted apart. */
    private void audit(RoleEvent.Sample sample) {
        if (doubtedRevision != tables.revision() && policies.contradicts(tables.policy(), sample)) {
            doubtedRevision = tables.revision();
            backup.accept(bus -> bus.fallOutOfStep("a trigger is not what the policy would send"));
        }
    }
}
