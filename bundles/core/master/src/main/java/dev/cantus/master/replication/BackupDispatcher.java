package dev.cantus.master.replication;

import dev.cantus.can.CanFrame;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Trigger;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A master that does not lead, on the bus thread. While it is in step it checks each trigger, commits each update in the
 * cycle of its verdict, and sends the trigger itself if that has not come by its turn.
 *
 * <p>It holds each trigger against its own backlog, and the digest of the leader's tables against its own. If either
 * differs it is out of step. After a takeover it is on probation for two cycles, and gives way if the old leader is
 * heard first.
 */
public final class BackupDispatcher extends FrameSource {

    private final MasterRole role;
    private final Node node;
    private final LeaderDetector detector;

    private final Segments notices = new Segments();
    private final long[] lastNamed = new long[Trigger.MOST_SLOTS];
    private @Nullable BackupScheduler scheduler;
    private BackupReplica.@Nullable ReceivedState received;
    private @Nullable PreparedUpdate prepared;
    private int revision;
    private int epoch;
    private int nodes;
    private int leader = -1;
    private int leaderRank;
    private int steadyLeaderRank;
    private long lastCycle = Long.MIN_VALUE;
    private long unbrokenSince;

    private boolean hasPolicy = true;
    private boolean sampling = true;
    private long nextReportCycle;
    private boolean reportDue;
    private int written;

    BackupDispatcher(MasterRole role, Node node, RightToLead right) {
        this.role = role;
        this.node = node;
        this.detector = new LeaderDetector(role, node, right);
        Arrays.fill(lastNamed, Long.MIN_VALUE);
    }

    /** Takes a state, which comes into force once the bus has reached its cycle and it has been fast-forwarded. */
    void offer(BackupReplica.ReceivedState state) {
        received = scheduler == null ? state : null;
    }

    /** For a network that is commissioned from a file: there were no triggers before the state's cycle. */
    public void assume(BackupReplica.ReceivedState state) {
        lastCycle = state.scheduler().backlog().cycle() - 1;
        unbrokenSince = lastCycle + 1;
        adopt(state, state.scheduler());
    }

    void prepare(int proposer, int afterRevision, PreparedUpdate update) {
        if (scheduler != null && proposer == leader && afterRevision == revision) {
            prepared = update;
            reportDue = true;
        }
    }

    /** The planner's thread has dealt with a commit or a sample. */
    void update(int nodeCount, boolean hasLeadersPolicy) {
        nodes = nodeCount;
        reportDue |= hasPolicy != hasLeadersPolicy;
        hasPolicy = hasLeadersPolicy;
        sampling = true;
    }

    /** Returns whether the bus has been as silent as it was when a cold start was asked for. */
    boolean isBusStillSilent() {
        return detector.isBusStillSilent();
    }

    void fallOutOfStep(String why) {
        if (scheduler != null) {
            scheduler = null;
            prepared = null;
            reportDue = true;
            role.tell(new RoleEvent.OutOfStep(why));
        }
    }

    void onFrame(CanFrame frame, long endNs) {
        detector.onFrame(frame, endNs);
        int tag = Identifier.tag(frame.id());
        CycleClock clock = node.clock();
        if (clock == null
                || Identifier.priority(frame.id()) != Priority.MASTER
                || Identifier.node(frame.id()) != leader
                || !ControlTag.isOurVersion(tag)
                || !ControlTag.isSegment(tag)
                || notices.read(frame) != Progress.COMPLETE) {
            return;
        }
        try {
            if (ControlCodec.decodeNotice(notices.message()) instanceof Notice.Part part) {
                role.tell(new RoleEvent.Heard(leader, part, clock.bus()));
            }
        } catch (IllegalArgumentException e) {
            // The node has counted it.
        }
    }

    void onTrigger(CycleClock clock) {
        Trigger trigger = clock.trigger();
        long page = trigger.leaderPage();
        unbrokenSince = clock.cycle() == lastCycle + 1 ? unbrokenSince : clock.cycle();
        lastCycle = clock.cycle();
        detector.onTrigger(clock);
        if (page == LeaderPage.NONE || role.isAlone()) {
            fallOutOfStep("the leader has no backups");
            return;
        }
        noteLeader(trigger.master(), LeaderPage.rank(page));
        catchUp(clock);
        check(clock, page);
        for (int slot = trigger.nextSlot(0); slot >= 0 && slot < lastNamed.length; slot = trigger.nextSlot(slot + 1)) {
            lastNamed[slot] = clock.cycle();
        }
        reportDue |= clock.cycle() >= nextReportCycle || nextReportCycle > clock.cycle() + BackupTracker.REPORT_CYCLES;
    }

    /** Returns when it must next run. */
    long work(long nowNs) {
        CycleClock clock = node.clock();
        if (clock != null && reportDue) {
            node.ams().add(this);
        }
        if (scheduler != null && clock != null && (clock.epoch() != epoch || node.number() == Node.NO_NUMBER)) {
            fallOutOfStep("the bus has a new epoch");
        }
        BackupScheduler current = scheduler;
        // A clock that has been set by a beacon alone does not say when a trigger is due.
        if (current == null || clock == null || leader < 0) {
            return detector.work(nowNs);
        }
        long cycle = clock.triggered() ? clock.cycle() + 1 : clock.cycle();
        int turn = role.rank() < steadyLeaderRank ? role.rank() + 1 : Math.max(1, role.rank());
        long delayNs = turn * current.proven().budget().takeoverStepNs();
        if (nowNs < clock.startNs(cycle) + delayNs) {
            return clock.startNs(cycle) + delayNs;
        }
        while (current.backlog().cycle() < cycle) {
            current.skip(role.missed());
        }
        role.takeOver(
                LeaderSession.of(current.proven(), current.backlog().copy(), role.rank(), revision, leaderRank),
                clock,
                nodes,
                delayNs);
        return nowNs;
    }

    @Override
    public int priority(long nowNs) {
        return Priority.REQUEST;
    }

    /** Before the node's own requests, whose answers may be waiting for it. */
    @Override
    public long order(int ahead) {
        return -1;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.frameNs(Integer.BYTES);
    }

    @Override
    public boolean has(int ahead) {
        return ahead == 0 && reportDue && role.isStandingBy(this) && node.number() != Node.NO_NUMBER;
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        written = report();
        BackupReport.write(bus, node.number(), written, frame);
    }

    @Override
    public void sent(long endNs) {
        reportDue = written != report();
        nextReportCycle = lastCycle + BackupTracker.REPORT_CYCLES;
    }

    private int report() {
        return BackupReport.of(role.rank(), scheduler != null, prepared != null, hasPolicy, revision);
    }

    /** Turns follow a new leader only from its second trigger, since until then it may prove to be a mistake. */
    private void noteLeader(int number, int rank) {
        if (number == leader || leader < 0) {
            steadyLeaderRank = rank;
        }
        if (number != leader) {
            if (leader >= 0) {
                role.tell(new RoleEvent.NewLeader());
                received = null; // Only the leader that sent a state holds its updates back for it.
            }
            prepared = null;
            reportDue = true;
        }
        leader = number;
        leaderRank = rank;
    }

    private void catchUp(CycleClock clock) {
        BackupReplica.ReceivedState state = received;
        if (state != null && state.scheduler().backlog().cycle() <= clock.cycle()) {
            received = null;
            reportDue = true;
            if (unbrokenSince <= state.scheduler().backlog().cycle()
                    && state.epoch() == clock.epoch()
                    && node.number() != Node.NO_NUMBER) {
                adopt(state, state.scheduler().fastForward(clock.cycle(), lastNamed));
                role.tell(new RoleEvent.InStep(state));
            }
        }
        if (scheduler != null
                && (clock.epoch() != epoch
                        || clock.cycle() - scheduler.backlog().cycle() > Trigger.CYCLE_MODULUS)) {
            fallOutOfStep("the bus has started afresh");
        }
        while (scheduler != null && scheduler.backlog().cycle() < clock.cycle()) {
            scheduler.skip(role.missed());
        }
    }

    private void adopt(BackupReplica.ReceivedState state, BackupScheduler caughtUp) {
        scheduler = caughtUp;
        revision = state.revision();
        epoch = state.epoch();
        nodes = state.nodes();
    }

    private void check(CycleClock clock, long page) {
        BackupScheduler current = scheduler;
        if (current == null) {
            return;
        }
        PreparedUpdate update = prepared;
        if (LeaderPage.phase(page).isVerdict()
                && update != null
                && LeaderPage.revision(page) == LeaderPage.next(revision)) {
            boolean accepted = LeaderPage.phase(page) == LeaderPage.Phase.ACCEPTED;
            BackupScheduler.Updated updated =
                    accepted ? current.withUpdate(update, page) : new BackupScheduler.Updated(current, List.of());
            current = updated.scheduler();
            scheduler = current;
            prepared = null;
            revision = LeaderPage.next(revision);
            role.tell(new RoleEvent.Decided(update, accepted, updated.streams(), current.proven()));
        }
        role.showLeadersPage(page);
        if (LeaderPage.revision(page) != revision) {
            fallOutOfStep("it has missed an update");
        } else if (current.backlog().cycle() != clock.cycle() || !current.allows(clock.trigger())) {
            fallOutOfStep("a trigger names a stream that is not due");
        } else {
            if (sampling && !current.agrees()) {
                sampling = false;
                role.tell(current.sample());
            }
            if (!current.follow(role.missed(), clock.trigger().retime())) {
                fallOutOfStep("a trigger leaves out a stream that is due");
            }
        }
        // The leader repeats its proposal until it has heard from all, so a report that it missed is made again.
        reportDue |= LeaderPage.phase(page) == LeaderPage.Phase.PROPOSED
                && prepared != null
                && clock.cycle() % 8 == role.rank();
    }
}
