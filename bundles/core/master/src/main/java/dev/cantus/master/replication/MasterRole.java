package dev.cantus.master.replication;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.master.dispatch.Dispatcher;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.dispatch.MissedInstances;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.MasterHook;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Trigger;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A master on the bus thread: its {@link Dispatcher} while it leads, and its {@link BackupDispatcher} while it does not. It is
 * where two leaders become one: a leader steps down when its node acts on a backup's trigger, or when it hears the beacons
 * of a bus that has run for longer than its own.
 */
public final class MasterRole implements MasterHook, Dispatcher.Listener {

    private final Node node;

    private final RightToLead right;
    private final Runnable wakePlanner;
    private final Queue<RoleEvent> events;
    private final MasterCounters counters;
    private long cycleNs;
    private @Nullable Dispatcher dispatcher;
    private @Nullable BackupDispatcher backup;
    private @Nullable BackupDispatcher beforeTakeover;
    private MissedInstances missed = new MissedInstances();
    private boolean stray;
    private RivalTriggers rivalTriggers = new RivalTriggers();
    private long rivalParameters;
    private long rivalClock;

    public MasterRole(Node node, RightToLead right, boolean stray, MasterCounters counters, Runnable wakePlanner) {
        this.node = node;
        this.right = right;
        this.stray = stray;
        this.cycleNs = right.bus().cycleNs();
        this.counters = counters;
        this.events = counters.events;
        this.wakePlanner = wakePlanner;
    }

    int rank() {
        return right.rank();
    }

    MissedInstances missed() {
        return missed;
    }

    boolean isAlone() {
        return right.alone();
    }

    boolean isStray() {
        return stray;
    }

    void setStray(boolean now) {
        if (stray != now) {
            stray = now;
            tell(new RoleEvent.Stray(now));
        }
    }

    @Override
    public void wakePlanner() {
        wakePlanner.run();
    }

    @Override
    public void onCycle() {
        counters.cycles.lazySet(counters.cycles.get() + 1);
    }

    @Override
    public void onCycleLost() {
        counters.lostCycles.lazySet(counters.lostCycles.get() + 1);
    }

    @Override
    public void onTookOver(LeaderSession session) {
        tell(new RoleEvent.TookOver(session));
    }

    void tell(RoleEvent event) {
        events.offer(event);
        wakePlanner.run();
    }

    void showLeadersPage(long page) {
        if (counters.leadersPage.get() != page) {
            counters.leadersPage.set(page);
            wakePlanner.run();
        }
    }

    /** Leads a session that the planner's thread has made, unless a leader has turned up meanwhile. */
    public void lead(LeaderSession session, int epoch, int number, int nodes, long firstCycleNs) {
        if (dispatcher != null || (backup != null && !backup.isBusStillSilent())) {
            tell(new RoleEvent.SteppedDown("another master was first"));
            return;
        }
        missed = new MissedInstances();
        Dispatcher first = new Dispatcher(this, node, session, missed, epoch, number, nodes, firstCycleNs);
        if (right.alone() && !right.established()) {
            first.beginProvisionally();
        }
        install(first, session);
    }

    /** Leads from the cycle whose trigger has not come. */
    void takeOver(LeaderSession session, CycleClock clock, int nodes, long delayNs) {
        Dispatcher successor = new Dispatcher(
                this,
                node,
                session,
                missed,
                clock.epoch(),
                node.number(),
                nodes,
                clock.startNs(session.start().end()));
        successor.beginOnProbation(delayNs);
        BackupDispatcher was = backup;
        install(successor, session);
        beforeTakeover = was;
    }

    public BackupDispatcher standBy() {
        stop();
        BackupDispatcher next = new BackupDispatcher(this, node, right);
        backup = next;
        return next;
    }

    @Override
    public void stepDown(String why) {
        standBy();
        tell(new RoleEvent.SteppedDown(why));
    }

    public void stop() {
        if (dispatcher != null) {
            dispatcher.stop();
            node.stopLeading();
        }
        dispatcher = null;
        backup = null;
        beforeTakeover = null;
    }

    boolean isStandingBy(BackupDispatcher which) {
        return backup == which;
    }

    public void ifStandingBy(Consumer<BackupDispatcher> action) {
        if (backup != null) {
            action.accept(backup);
        }
    }

    @Override
    public void workFirst(long nowNs) {
        if (dispatcher != null && backup == null) {
            dispatcher.dispatchDue(nowNs);
        }
    }

    @Override
    public long work(long nowNs) {
        long dueNs = backup != null ? backup.work(nowNs) : CanPort.NEVER;
        Dispatcher leading = dispatcher;
        return leading == null ? dueNs : leading.work(nowNs);
    }

    @Override
    public void onTrigger(CycleClock clock, long endNs) {
        long page = clock.trigger().leaderPage();
        if (page != LeaderPage.NONE) {
            checkRank(LeaderPage.rank(page), clock.trigger().master(), endNs);
        }
        if (dispatcher != null
                && page != LeaderPage.NONE
                && !isAlone()
                && clock.trigger().master() != dispatcher.number()) {
            giveWay();
        }
        if (backup != null) {
            backup.onTrigger(clock);
        } else if (dispatcher != null) {
            beforeTakeover = null;
            dispatcher.onOwnTrigger(clock.cycle());
        }
    }

    @Override
    public void onFrame(CanFrame frame, long endNs, boolean own) {
        int report = Identifier.priority(frame.id()) == Priority.REQUEST ? BackupReport.read(frame) : BackupReport.NONE;
        if (report != BackupReport.NONE) {
            checkRank(BackupReport.rank(report), Identifier.node(frame.id()), endNs);
            if (!BackupReport.readsGroups(report)) {
                // A backup of release 1.0 would take a second chance for a mistake, and fall out of step.
                missed.pause(4 * BackupTracker.REPORT_CYCLES);
            }
        }
        missed.onFrame(frame);
        Dispatcher leading = dispatcher;
        if (backup != null) {
            backup.onFrame(frame, endNs);
        } else if (leading != null) {
            leading.onFrame(frame, endNs);
            int tag = Identifier.tag(frame.id());
            if (!own && Identifier.priority(frame.id()) == Priority.TRIGGER && Trigger.isFirstPage(frame)) {
                rivalTriggers.onFirstPage(frame);
            }
            if (!own && losesTieTo(frame, leading)) {
                stepDown("another master sends its triggers at the same time");
            }
            if (!own
                    && Identifier.priority(frame.id()) == Priority.MASTER
                    && ControlTag.isOurVersion(tag)
                    && !ControlTag.isSegment(tag)) {
                if (ControlWord.of(frame) == ControlWord.PARAMETERS) {
                    rivalParameters = ControlWord.word(frame);
                } else if (ControlWord.of(frame) == ControlWord.CLOCK) {
                    onBeacon(ControlWord.word(frame), leading);
                }
            }
        }
    }

    /** A backup whose first trigger lost the race with a late leader's has missed nothing, and stays in step. */
    private void giveWay() {
        BackupDispatcher was = beforeTakeover;
        if (was == null) {
            stepDown("another master has sent the trigger");
        } else {
            stop();
            backup = was;
        }
    }

    /** Two masters that wake together can mix their pages in every cycle, so that no trigger is whole. The lower number then goes on. */
    private boolean losesTieTo(CanFrame frame, Dispatcher leading) {
        return Identifier.priority(frame.id()) == Priority.TRIGGER
                && !isAlone()
                && rivalTriggers.areFromAMaster()
                && Identifier.node(frame.id()) < leading.number()
                && (Trigger.isLeaderPage(frame, leading.cycle()) || Trigger.isLeaderPage(frame, leading.cycle() - 1));
    }

    private void checkRank(int claimed, int claimant, long nowNs) {
        if (claimed == rank()
                && !isAlone()
                && claimant != node.number()
                && node.number() != Node.NO_NUMBER
                && counters.rankSharedUntilNs.getAndSet(nowNs + 4L * BackupTracker.REPORT_CYCLES * cycleNs) < nowNs) {
            tell(new RoleEvent.RankShared());
        }
    }

    /** It takes a run of triggers, and two beacons that follow each other, so that no bad frame can depose a master. */
    private void onBeacon(long clock, Dispatcher leading) {
        if (!isOutranked(clock, leading)) {
            return;
        }
        long sinceLast = clock - rivalClock;
        rivalClock = clock;
        if (rivalTriggers.areFromAMaster()
                && sinceLast >= Dispatcher.BEACON_CYCLES / 2
                && sinceLast <= 4 * Dispatcher.BEACON_CYCLES) {
            stepDown("another master has led this bus for longer");
        }
    }

    /** A master with a store outranks a provisional one. Otherwise the bus that has run for longer goes on. */
    private boolean isOutranked(long clock, Dispatcher leading) {
        long ahead = ControlWord.cycle(clock) - leading.cycle();
        if (ControlWord.epoch(clock) == leading.epoch()) {
            return ahead > 1;
        }
        // A master of release 1.0 compares cycles alone, and exactly one of the two must give way.
        if ((rivalParameters & ControlWord.KNOWS_ADDED_REQUESTS) != 0) {
            boolean provisional = (leading.beaconFlags() & ControlWord.PROVISIONAL) != 0;
            if (provisional != ((rivalParameters & ControlWord.PROVISIONAL) != 0)) {
                return provisional;
            }

            ahead = (long) ((double) ControlWord.cycle(clock)
                            * (double) ControlWord.cycleNs(rivalParameters)
                            / (double) cycleNs)
                    - leading.cycle();
        }
        return ahead > 0 || (ahead == 0 && ControlWord.epoch(clock) > leading.epoch());
    }

    private void install(Dispatcher next, LeaderSession session) {
        stop();
        dispatcher = next;
        rivalTriggers = new RivalTriggers();
        cycleNs = session.start().bus().cycleNs();
        counters.leadersPage.set(LeaderPage.NONE);
    }
}
