package dev.cantus.master;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.MasterHook;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BackupReport;
import dev.cantus.protocol.ControlTag;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Signal;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jctools.queues.SpscChunkedArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * A master on the bus thread: its {@link Dispatcher} while it leads, and its {@link Standby} while it does not. It is
 * where two leaders become one: a leader steps down when its node acts on another's trigger, or when it hears the beacons
 * of a bus that has run for longer than its own.
 */
final class Seat implements MasterHook {
    private static final int MAX_TIDINGS = 1 << 16;

    private final Node node;
    private final int rank;
    private final Runnable wakePlanner;
    private final Queue<Tidings> tidings;
    private final Tally tally;
    private long cycleNs;
    private @Nullable Dispatcher dispatcher;
    private @Nullable Standby standby;
    private @Nullable Standby beforeTakeover;
    private long rivalClock;

    /** What other threads may read. */
    static final class Tally {
        final Queue<Tidings> tidings = new SpscChunkedArrayQueue<>(64, MAX_TIDINGS);
        final AtomicLong cycles = new AtomicLong();
        final AtomicLong lostCycles = new AtomicLong();
        final AtomicLong rankSharedUntilNs = new AtomicLong(Long.MIN_VALUE);
        final AtomicLong leadersPage = new AtomicLong(LeaderPage.NONE);
    }

    Seat(Node node, int rank, long cycleNs, Tally tally, Runnable wakePlanner) {
        this.node = node;
        this.rank = rank;
        this.cycleNs = cycleNs;
        this.tally = tally;
        this.tidings = tally.tidings;
        this.wakePlanner = wakePlanner;
    }

    int rank() {
        return rank;
    }

    Tally tally() {
        return tally;
    }

    void wakePlanner() {
        wakePlanner.run();
    }

    void tell(Tidings news) {
        tidings.offer(news);
        wakePlanner.run();
    }

    void showLeadersPage(long page) {
        if (tally.leadersPage.get() != page) {
            tally.leadersPage.set(page);
            wakePlanner.run();
        }
    }

    /** Leads a term that the planner's thread has made, unless a leader has turned up meanwhile. */
    void lead(Term term, int epoch, int number, int nodes, long firstCycleNs) {
        if (dispatcher != null || (standby != null && !standby.isStillDeserted())) {
            tell(new Tidings.SteppedDown("another master was first"));
            return;
        }
        install(new Dispatcher(this, node, term, epoch, number, nodes, firstCycleNs), term);
    }

    /** Leads from the cycle whose trigger has not come. */
    void takeOver(Term term, CycleClock clock, int nodes, long delayNs) {
        Dispatcher usurper = new Dispatcher(
                this,
                node,
                term,
                clock.epoch(),
                node.number(),
                nodes,
                clock.startNs(term.start().end()));
        usurper.beginOnProbation(delayNs);
        Standby was = standby;
        install(usurper, term);
        beforeTakeover = was;
    }

    Standby standBy() {
        stop();
        Standby next = new Standby(this, node, cycleNs, node.facade().nowNs());
        standby = next;
        return next;
    }

    void stepDown(String why) {
        standBy();
        tell(new Tidings.SteppedDown(why));
    }

    void stop() {
        if (dispatcher != null) {
            dispatcher.stop();
        }
        dispatcher = null;
        standby = null;
        beforeTakeover = null;
    }

    boolean isStandingBy(Standby which) {
        return standby == which;
    }

    void ifStandingBy(Consumer<Standby> action) {
        if (standby != null) {
            action.accept(standby);
        }
    }

    @Override
    public void workFirst(long nowNs) {
        if (dispatcher != null && standby == null) {
            dispatcher.dispatchDue(nowNs);
        }
    }

    @Override
    public long work(long nowNs) {
        long dueNs = standby != null ? standby.work(nowNs) : CanPort.NEVER;
        Dispatcher leading = dispatcher;
        return leading == null ? dueNs : leading.work(nowNs);
    }

    @Override
    public void onTrigger(CycleClock clock, long endNs) {
        long page = clock.trigger().leaderPage();
        if (page != LeaderPage.NONE) {
            checkRank(LeaderPage.rank(page), clock.trigger().master(), endNs);
        }
        if (dispatcher != null && clock.trigger().master() != dispatcher.number()) {
            giveWay();
        }
        if (standby != null) {
            standby.onTrigger(clock);
        } else if (dispatcher != null) {
            beforeTakeover = null;
            dispatcher.onOwnTrigger(clock.cycle());
        }
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        int report = Identifier.priority(frame.id()) == Priority.REQUEST ? BackupReport.read(frame) : BackupReport.NONE;
        if (report != BackupReport.NONE) {
            checkRank(BackupReport.rank(report), Identifier.node(frame.id()), endNs);
        }
        Dispatcher leading = dispatcher;
        if (standby != null) {
            standby.onFrame(frame, endNs);
        } else if (leading != null) {
            leading.onFrame(frame, endNs);
            int tag = Identifier.tag(frame.id());
            if (Identifier.priority(frame.id()) == Priority.MASTER
                    && ControlTag.isOurVersion(tag)
                    && !ControlTag.isSegment(tag)
                    && Signal.of(frame) == Signal.CLOCK) {
                onBeacon(Signal.word(frame), leading);
            }
        }
    }

    /** A backup whose first trigger lost the race with a late leader's has missed nothing, and stays in step. */
    private void giveWay() {
        Standby was = beforeTakeover;
        if (was == null) {
            stepDown("another master has sent the trigger");
        } else {
            stop();
            standby = was;
        }
    }

    private void checkRank(int claimed, int claimant, long nowNs) {
        if (claimed == rank
                && claimant != node.number()
                && node.number() != Node.NO_NUMBER
                && tally.rankSharedUntilNs.getAndSet(nowNs + 4L * Backups.REPORT_CYCLES * cycleNs) < nowNs) {
            tell(new Tidings.RankShared());
        }
    }

    /** It takes two beacons that follow each other, so that no stray frame can depose a master. */
    private void onBeacon(long clock, Dispatcher leading) {
        long ahead = Signal.cycle(clock) - leading.cycle();
        if (Signal.epoch(clock) == leading.epoch()
                ? ahead <= 1
                : ahead < 0 || (ahead == 0 && Signal.epoch(clock) < leading.epoch())) {
            return;
        }
        long sinceLast = clock - rivalClock;
        rivalClock = clock;
        if (sinceLast >= Dispatcher.BEACON_CYCLES / 2 && sinceLast <= 4 * Dispatcher.BEACON_CYCLES) {
            stepDown("another master has led this bus for longer");
        }
    }

    private void install(Dispatcher next, Term term) {
        stop();
        dispatcher = next;
        cycleNs = term.start().bus().cycleNs();
        tally.leadersPage.set(LeaderPage.NONE);
    }
}
