package dev.cantus.master.replication;

import dev.cantus.master.admission.Resumption;
import dev.cantus.master.dispatch.MissedInstances;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.scheduling.analysis.periodic.DeadlineProof;
import java.util.List;

/**
 * A backup's copy of the scheduler, on the bus thread. It advances by the leader's triggers, each of which it checks
 * against its own backlog, so it is ready to send the next whatever policy the leader has.
 */
public final class BackupScheduler {
    private final ProvenRequirements proven;
    private final Backlog backlog;
    private final DeadlineProof.Selector follower;
    private final WindowSelection own;
    private final WindowSelection seen;

    public BackupScheduler(ProvenRequirements proven, Backlog start) {
        this.proven = proven;
        this.backlog = start.copy();
        this.follower = proven.proof().selector();
        this.own = new WindowSelection(start.size());
        this.seen = new WindowSelection(start.size());
    }

    /** Makes the copy that a leader's state describes, or throws IllegalArgumentException if that makes no sense. */
    static BackupScheduler of(ReplicationMessage.State state, BusParameters bus, long triggerPauseNs) {
        Requirements requirements = Resumption.requirements(bus, state.roster(), state.cycle(), stream -> {
            Long release = state.releases().get(stream.slot());
            if (release == null) {
                throw new IllegalArgumentException("a stream has no release");
            }
            return release;
        });
        BusRules rules = new BusRules(bus, state.hardWindowLimitNs(), state.devices(), state.backups(), triggerPauseNs);
        return new BackupScheduler(
                ProvenRequirements.inherited(rules, requirements, state.hardWindowNs()), requirements.periodic());
    }

    ProvenRequirements proven() {
        return proven;
    }

    Backlog backlog() {
        return backlog;
    }

    /**
     * Returns this copy at a later cycle. A stream never has two instances waiting, so the last cycle in which a trigger
     * named it says all that those triggers did.
     */
    BackupScheduler fastForward(long cycle, long[] lastNamed) {
        return new BackupScheduler(proven, backlog.rewound(cycle, slot -> {
            int index = backlog.indexOf(slot);
            long sinceRelease = lastNamed[slot] - backlog.release(index);
            return lastNamed[slot] < backlog.cycle() || sinceRelease < 0
                    ? 0
                    : -(int) (sinceRelease / backlog.stream(index).period() + 1);
        }));
    }

    /** Returns whether a trigger sends only what is waiting or was missed, and plans no more than the window holds. */
    boolean allows(Trigger trigger) {
        follower.select(backlog, own);
        return seen.read(backlog, trigger) && seen.loadNs() <= proven.hardWindowNs();
    }

    /** Returns whether the trigger just allowed is the one that this copy would have sent. */
    boolean agrees() {
        return seen.sameAs(own);
    }

    /** Returns the trigger just allowed, for the policy to be asked about. */
    RoleEvent.Sample sample() {
        return new RoleEvent.Sample(proven, backlog.copy(), seen.copy());
    }

    /** Moves on by the trigger just allowed, and returns whether that has left no instance late. */
    boolean follow(MissedInstances missed, long retime) {
        advance(seen, missed, retime);
        return backlog.firstLate() < 0;
    }

    /** Moves on by a cycle that had no trigger, whose schedule the leader has passed over too. */
    void skip(MissedInstances missed) {
        follower.select(backlog, own);
        advance(own, missed, Retime.NONE);
    }

    private void advance(WindowSelection planned, MissedInstances missed, long retime) {
        missed.beginCycle(backlog.cycle(), proven, retime);
        for (int i = 0; i < planned.count(); i++) {
            missed.expect(backlog.stream(planned.index(i)), backlog.cycle() + backlog.cyclesLeft(planned.index(i)));
        }
        backlog.advance(planned);
    }

    /** A copy with an update in force from this cycle, and what that has made of a hard candidate. */
    record Updated(BackupScheduler scheduler, List<StreamInfo> streams) {}

    Updated withUpdate(PreparedUpdate prepared, long verdict) {
        if (!prepared.reschedules()) {
            return new Updated(this, List.of());
        }
        BusParameters bus = proven.rules().bus();
        StreamInfo old = prepared.old();
        CandidateStream candidate = prepared.candidate();
        Requirements requirements =
                old == null ? proven.at(backlog) : proven.at(backlog).without(old);
        List<StreamInfo> streams = List.of();
        if (prepared.update() instanceof Update.Group) {
            PreparedUpdate.Placed placed = prepared.placeGroup(bus, requirements);
            requirements = placed.requirements();
            streams = placed.streams();
        } else if (prepared.update() instanceof Update.Name) {
            requirements = prepared.withNewCosts(bus, requirements);
        } else if (candidate != null && candidate.terms() instanceof Terms.Periodic) {
            long start = backlog.cycle() + LeaderPage.delayCycles(verdict);
            PeriodicStream periodic = candidate.periodicStream(bus, old != null ? old.slot() : requirements.freeSlot());
            requirements = requirements.with(periodic, start);
            streams = List.of(candidate.periodicEntry(bus, periodic, start, 0).stream());
        } else if (candidate != null) {
            CandidateStream.Placed placed = candidate.place(bus, requirements, backlog.cycle());
            requirements = placed.requirements();
            streams = List.of(placed.entry().stream());
        }
        BusRules rules = prepared.update() instanceof Update.DeclareDevices beside
                ? proven.rules().beside(beside.devices())
                : proven.rules();
        return new Updated(
                new BackupScheduler(
                        ProvenRequirements.inherited(rules, requirements, LeaderPage.hardWindowNs(verdict)),
                        requirements.periodic()),
                streams);
    }
}
