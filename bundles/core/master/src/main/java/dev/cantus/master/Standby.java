package dev.cantus.master;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BackupReport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.ControlTag;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Segments;
import dev.cantus.protocol.Trigger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A master that does not lead, on the bus thread. While it is in step it polices each trigger, commits each update in the
 * cycle of its verdict, and sends the trigger itself if that has not come by its turn.
 *
 * <p>It holds each trigger against its own backlog, and the digest of the leader's tables against its own. If either
 * differs it is out of step. After a takeover it is on probation for two cycles, and gives way if the old leader is
 * heard first.
 */
final class Standby extends FrameSource {
    /** With no state to take over from, a master starts afresh after so many silent cycles, and more for each rank. */
    private static final int COLD_START_CYCLES = 4;

    private final Seat seat;
    private final Node node;
    private final long cycleNs;
    private final Segments notices = new Segments();
    private final long[] lastNamed = new long[Trigger.MOST_SLOTS];
    private @Nullable Shadow shadow;
    private Replica.@Nullable Draft draft;
    private Tables.@Nullable Prepared prepared;
    private int revision;
    private int epoch;
    private int nodes;
    private int leader = -1;
    private int leaderRank;
    private int steadyLeaderRank;
    private long lastCycle = Long.MIN_VALUE;
    private long unbrokenSince;
    private long lastTriggerNs;
    private boolean coldStartAsked;
    private boolean hasPolicy = true;
    private boolean sampling = true;
    private long nextReportCycle;
    private boolean reportDue;
    private int written;

    Standby(Seat seat, Node node, long cycleNs, long nowNs) {
        this.seat = seat;
        this.node = node;
        this.cycleNs = cycleNs;
        this.lastTriggerNs = nowNs;
        Arrays.fill(lastNamed, Long.MIN_VALUE);
    }

    /** Takes a state, which comes into force once the bus has reached its cycle and it has been fast-forwarded. */
    void offer(Replica.Draft state) {
        draft = shadow == null ? state : null;
    }

    /** For a network that is commissioned from a file: there were no triggers before the state's cycle. */
    void assume(Replica.Draft state) {
        lastCycle = state.shadow().backlog().cycle() - 1;
        unbrokenSince = lastCycle + 1;
        adopt(state, state.shadow());
    }

    void prepare(int proposer, int afterRevision, Tables.Prepared update) {
        if (shadow != null && proposer == leader && afterRevision == revision) {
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
    boolean isStillDeserted() {
        return coldStartAsked;
    }

    void fallOutOfStep(String why) {
        if (shadow != null) {
            shadow = null;
            prepared = null;
            reportDue = true;
            seat.tell(new Tidings.OutOfStep(why));
        }
    }

    void onFrame(CanFrame frame, long endNs) {
        // A trigger shows that there is a leader, even before the node has a clock to read it by.
        if (Identifier.priority(frame.id()) == Priority.TRIGGER) {
            lastTriggerNs = endNs;
            coldStartAsked = false;
        }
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
                seat.tell(new Tidings.Heard(leader, part, clock.bus()));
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
        if (page == LeaderPage.NONE) {
            fallOutOfStep("the leader has no backups");
            return;
        }
        noteLeader(trigger.master(), LeaderPage.rank(page));
        catchUp(clock);
        police(clock, page);
        for (int slot = trigger.nextSlot(0); slot >= 0 && slot < lastNamed.length; slot = trigger.nextSlot(slot + 1)) {
            lastNamed[slot] = clock.cycle();
        }
        reportDue |= clock.cycle() >= nextReportCycle || nextReportCycle > clock.cycle() + Backups.REPORT_CYCLES;
    }

    /** Returns when it must next run. */
    long work(long nowNs) {
        CycleClock clock = node.clock();
        if (clock != null && reportDue) {
            node.ams().add(this);
        }
        if (shadow != null && clock != null && (clock.epoch() != epoch || node.number() == Node.NO_NUMBER)) {
            fallOutOfStep("the bus has a new epoch");
        }
        Shadow current = shadow;
        if (current == null || clock == null || (leader < 0 && !clock.triggered() && clock.cycle() <= lastCycle + 1)) {
            return coldStartNs(nowNs);
        }
        long cycle = clock.triggered() ? clock.cycle() + 1 : clock.cycle();
        int turn = seat.rank() < steadyLeaderRank ? seat.rank() + 1 : Math.max(1, seat.rank());
        long delayNs = turn * current.timetable().budget().takeoverStepNs();
        if (nowNs < clock.startNs(cycle) + delayNs) {
            return clock.startNs(cycle) + delayNs;
        }
        while (current.backlog().cycle() < cycle) {
            current.skip();
        }
        seat.takeOver(
                Term.of(current.timetable(), current.backlog().copy(), seat.rank(), revision, leaderRank),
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
        return ahead == 0 && reportDue && seat.isStandingBy(this) && node.number() != Node.NO_NUMBER;
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        written = report();
        BackupReport.write(bus, node.number(), written, frame);
    }

    @Override
    public void sent(long endNs) {
        reportDue = written != report();
        nextReportCycle = lastCycle + Backups.REPORT_CYCLES;
    }

    private int report() {
        return BackupReport.of(seat.rank(), shadow != null, prepared != null, hasPolicy, revision);
    }

    /** Turns follow a new leader only from its second trigger, since until then it may prove to be a mistake. */
    private void noteLeader(int number, int rank) {
        if (number == leader || leader < 0) {
            steadyLeaderRank = rank;
        }
        if (number != leader) {
            if (leader >= 0) {
                seat.tell(new Tidings.NewLeader());
            }
            prepared = null;
            reportDue = true;
        }
        leader = number;
        leaderRank = rank;
    }

    private void catchUp(CycleClock clock) {
        Replica.Draft state = draft;
        if (state != null && state.shadow().backlog().cycle() <= clock.cycle()) {
            draft = null;
            reportDue = true;
            if (unbrokenSince <= state.shadow().backlog().cycle()
                    && state.epoch() == clock.epoch()
                    && node.number() != Node.NO_NUMBER) {
                adopt(state, state.shadow().fastForward(clock.cycle(), lastNamed));
                seat.tell(new Tidings.InStep(state));
            }
        }
        if (shadow != null
                && (clock.epoch() != epoch || clock.cycle() - shadow.backlog().cycle() > Trigger.CYCLE_MODULUS)) {
            fallOutOfStep("the bus has started afresh");
        }
        while (shadow != null && shadow.backlog().cycle() < clock.cycle()) {
            shadow.skip();
        }
    }

    private void adopt(Replica.Draft state, Shadow caughtUp) {
        shadow = caughtUp;
        revision = state.revision();
        epoch = state.epoch();
        nodes = state.nodes();
    }

    private void police(CycleClock clock, long page) {
        Shadow current = shadow;
        if (current == null) {
            return;
        }
        Tables.Prepared update = prepared;
        if (LeaderPage.phase(page).isVerdict()
                && update != null
                && LeaderPage.revision(page) == LeaderPage.next(revision)) {
            boolean accepted = LeaderPage.phase(page) == LeaderPage.Phase.ACCEPTED;
            Shadow.Committed committed = accepted ? current.commit(update, page) : new Shadow.Committed(current, null);
            current = committed.shadow();
            shadow = current;
            prepared = null;
            revision = LeaderPage.next(revision);
            seat.tell(new Tidings.Decided(update, accepted, committed.stream(), current.timetable()));
        }
        seat.showLeadersPage(page);
        if (LeaderPage.revision(page) != revision) {
            fallOutOfStep("it has missed an update");
        } else if (current.backlog().cycle() != clock.cycle() || !current.allows(clock.trigger())) {
            fallOutOfStep("a trigger names a stream that is not due");
        } else {
            if (sampling && !current.agrees()) {
                sampling = false;
                seat.tell(current.sample());
            }
            if (!current.follow()) {
                fallOutOfStep("a trigger leaves out a stream that is due");
            }
        }
        // The leader repeats its proposal until it has heard from all, so a report that it missed is made again.
        reportDue |= LeaderPage.phase(page) == LeaderPage.Phase.PROPOSED
                && prepared != null
                && clock.cycle() % 8 == seat.rank();
    }

    private long coldStartNs(long nowNs) {
        long dueNs = lastTriggerNs + (1 + seat.rank()) * Math.max(COLD_START_CYCLES * cycleNs, 250_000_000);
        if (nowNs >= dueNs && !coldStartAsked) {
            coldStartAsked = true;
            seat.tell(new Tidings.NoLeader());
        }
        return coldStartAsked ? CanPort.NEVER : dueNs;
    }
}
