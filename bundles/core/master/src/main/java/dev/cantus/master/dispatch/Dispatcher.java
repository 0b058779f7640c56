package dev.cantus.master.dispatch;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.master.planning.CycleSchedule;
import dev.cantus.master.planning.DispatchSchedule;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.support.thread.Waiter;

/**
 * The leader on the bus thread: starts each elementary cycle with its trigger, at absolute times, and carries control messages
 * between the bus and the request server. It sends only what the planner has checked or admission has proven.
 *
 * <p>A leader that has cause to doubt that it is the only one is on probation for a cycle: it sends that trigger late,
 * and so gives way to one that sends on time.
 */
public final class Dispatcher {
    public static final int BEACON_CYCLES = 16;

    private static final long PROVISIONAL_NS = 300_000_000_000L;

    /** Hears, on the bus thread, how leading goes. */
    public interface Listener {
        /** The planner's thread has something to do. */
        void wakePlanner();

        /** A trigger has been handed to the controller. */
        void onCycle();

        void onCycleLost();

        /** The probation after a takeover has ended, and no other leader has been heard. */
        void onTookOver(LeaderSession session);

        /** This master must fall silent. */
        void stepDown(String why);
    }

    private final Listener listener;
    private final Node node;
    private final LeaderSession session;
    private final BusParameters bus;
    private final int epoch;
    private final int number;
    private final ControlQueues queues;
    private final Trigger trigger;
    private final Trigger rehearsal;
    private final MissedInstances missed;
    private final ContentionLimiter contention;
    private final BurstDemand bursts = new BurstDemand();
    private final ControlTurns turns = new ControlTurns();
    private final NodeSearch search;
    private final LeaderReceiver receiver;
    private final ControlWordSource words;
    private final NoticeSource notices;
    private final CanFrame frame = new CanFrame();
    private int nodes;
    private int revision;
    private long nextCycle;
    private long nextStartNs;
    private long probationNs;
    private int unconfirmedTriggers;
    private int nextPage;
    private long nextBeaconCycle;
    private long provisionalUntilCycle;
    private boolean turnOpen;
    private boolean begun;
    private boolean stopped;

    /** The first cycle may be past. Cycles before the first trigger do not count as lost. */
    public Dispatcher(
            Listener listener,
            Node node,
            LeaderSession session,
            MissedInstances missed,
            int epoch,
            int number,
            int nodes,
            long firstCycleNs) {
        this.missed = missed;
        this.listener = listener;
        this.node = node;
        this.session = session;
        this.bus = session.start().bus();
        this.epoch = epoch;
        this.number = number;
        this.nodes = nodes;
        this.queues = session.queues();
        this.revision = session.revision();
        this.trigger = new Trigger(bus);
        this.rehearsal = new Trigger(bus);
        this.contention = new ContentionLimiter(bus, bursts);
        this.search = new NodeSearch(bus, queues);
        this.receiver = new LeaderReceiver(session, turns, node.facade().losses());
        this.notices = new NoticeSource(turns, bus, queues, number);
        this.words = new ControlWordSource(this, turns, search, notices, queues);
        this.nextCycle = session.handoff().nextCycle();
        this.nextStartNs = firstCycleNs;
        this.nextPage = trigger.pages();
    }

    /** For a backup that takes over. It may only have missed the trigger, so it leads in earnest after its second. */
    public void beginOnProbation(long delayNs) {
        probationNs = delayNs;
        unconfirmedTriggers = 2;
    }

    public void dispatchDue(long nowNs) {
        while (nextPage < trigger.pages() && node.sendTriggerPage(trigger.writePage(nextPage, frame), nowNs)) {
            nextPage++;
        }
        while (nowNs >= nextStartNs + probationNs && !stopped) {
            dispatch(nextCycle++, nextStartNs, nowNs);
            nextStartNs += bus.cycleNs();
            listener.wakePlanner();
        }
    }

    /** Returns when it must next run. */
    public long work(long nowNs) {
        dispatchDue(nowNs);
        if (nextStartNs - nowNs <= Waiter.REHEARSAL_NS) {
            rehearse();
        }
        if (words.has(0)) {
            node.ams().add(words);
        }
        if (notices.has(0)) {
            node.ams().add(notices);
        }
        return nextStartNs + probationNs;
    }

    public void onFrame(CanFrame seen, long endNs) {
        bursts.onFrame(seen, endNs);
        if (Identifier.priority(seen.id()) == Priority.JOIN
                && Identifier.node(seen.id()) == Identifier.ANONYMOUS
                && seen.length() == 0) {
            search.onAnswer(Identifier.tag(seen.id()), cycleAt(endNs - 1));
            listener.wakePlanner();
        } else if (receiver.onFrame(seen)) {
            listener.wakePlanner();
        }
    }

    /** Its node has acted on its trigger, so no other came first. */
    public void onOwnTrigger(long cycle) {
        session.lastHeard().onTriggerSeen(cycle);
        if (session.start().proven().rules().backups() > 0) {
            listener.wakePlanner();
        }
        if (unconfirmedTriggers > 0 && --unconfirmedTriggers == 0) {
            listener.onTookOver(session);
        }
        probationNs = unconfirmedTriggers == 0 ? 0 : probationNs;
        turns.setOpen(!stopped && unconfirmedTriggers == 0);
    }

    /** Silences its sources, which the node may still hold. */
    public void stop() {
        stopped = true;
        turns.setOpen(false);
    }

    public int epoch() {
        return epoch;
    }

    public int number() {
        return number;
    }

    public long cycle() {
        return nextCycle - 1;
    }

    long cycleAt(long timeNs) {
        return nextCycle + Math.floorDiv(timeNs - nextStartNs, bus.cycleNs());
    }

    /** For a master that has started the bus with no store: says so in its beacons, for the first minutes. */
    public void beginProvisionally() {
        provisionalUntilCycle = nextCycle + PROVISIONAL_NS / bus.cycleNs();
    }

    public long beaconFlags() {
        return ControlWord.KNOWS_ADDED_REQUESTS | (cycle() < provisionalUntilCycle ? ControlWord.PROVISIONAL : 0);
    }

    /** Returns how many answers to a probe the next cycle has room for. Missed instances may need all that it has to spare. */
    int roomForAnswers() {
        DispatchSchedule ahead = session.handoff().peek();
        if (nextCycle >= ahead.end() || missed.wantsRoom()) {
            return Identity.MIN_ROOM;
        }
        CycleSchedule next = ahead.schedule(nextCycle);
        long roomNs =
                contention.roomNs(next.budget().openNs(), next.hardStartNs(), next.drainReserveNs() + next.supportNs());
        return (int) Math.max(Identity.MIN_ROOM, Math.min(Identifier.NODES, roomNs / bus.frameNs(0)));
    }

    void onAssigned(int assigned) {
        nodes = assigned == Identifier.ANONYMOUS ? nodes : Math.max(nodes, assigned + 1);
    }

    private void dispatch(long cycle, long startNs, long nowNs) {
        DispatchSchedule ahead = session.handoff().claim();
        CycleSchedule schedule = ahead.schedule(cycle);
        String silenceReason = session.handoff().silenceReason();
        if (!silenceReason.isEmpty() || !ahead.secondAgrees(cycle, schedule)) {
            listener.stepDown(silenceReason.isEmpty() ? "its two planners disagree on a trigger" : silenceReason);
            return;
        }
        revision = schedule.verdict() != LeaderPage.NONE ? LeaderPage.revision(schedule.verdict()) : revision;
        endTurn();
        missed.beginCycle(cycle, schedule.proven(), schedule.retime());
        if (!send(cycle, schedule, startNs, nowNs)) {
            loseCycle(schedule);
        }
        for (int i = 0; i < schedule.count(); i++) {
            missed.expect(schedule.stream(i), schedule.dueCycle(i));
        }
    }

    /** Returns false if it is too late for this cycle's trigger. */
    private boolean send(long cycle, CycleSchedule schedule, long startNs, long nowNs) {
        write(trigger, cycle, schedule);
        // A trigger built ahead of time would claim a lateness of zero, which a preemption could make false.
        long latenessNs = nowNs - startNs;
        if (latenessNs + schedule.budget().durationNs(trigger) > schedule.hardStartNs() || node.isSendingTrigger()) {
            return false;
        }
        long hardStartNs = missed.nameAgain(trigger, schedule, spareNs(cycle, schedule, latenessNs));
        trigger.setTimes(latenessNs, hardStartNs);
        beginTurn(cycle, schedule, latenessNs + schedule.budget().durationNs(trigger), hardStartNs);
        node.lead(bus, epoch, cycle, startNs, number);
        for (nextPage = 0; nextPage < Math.min(trigger.pages(), CanTransport.MIN_QUEUE_FRAMES); nextPage++) {
            if (!node.sendTriggerPage(trigger.writePage(nextPage, frame), nowNs)) {
                return false;
            }
        }
        session.lastHeard().onTrigger();
        listener.onCycle();
        begun = true;
        turnOpen = true;
        return true;
    }

    /** Returns by how much this cycle's hard window can grow, and still leave the asynchronous one all that it is promised. */
    private long spareNs(long cycle, CycleSchedule schedule, long latenessNs) {
        if (schedule.supportNs() > 0 || hasJustTakenOver()) {
            return 0;
        }
        long tooLateNs = Math.max(0, latenessNs - schedule.budget().takeoverReserveNs() - bus.hostLatencyNs());
        int furtherAnswers =
                search.isListening(cycle) && !bus.abortable() ? search.expectedAnswers() - Identity.MIN_ROOM : 0;
        return schedule.proven().hardWindowNs()
                - schedule.loadNs()
                - tooLateNs
                - Math.max(0, furtherAnswers) * bus.frameNs(0);
    }

    /** Such a backup does not know whether the last leader has sent a probe. */
    private boolean hasJustTakenOver() {
        return !begun && unconfirmedTriggers > 0;
    }

    private void endTurn() {
        if (turnOpen && turns.endCycle()) {
            contention.onTurnTaken();
            if (!turns.isRequestHeard()) {
                session.lastHeard().onIdleTurn(trigger, nodes);
            }
        }
        turnOpen = false;
    }

    /** Decides whose control frames this cycle is for and, on a queued bus, who may contend. */
    private void beginTurn(long cycle, CycleSchedule schedule, long openNs, long hardStartNs) {
        if (cycle >= nextBeaconCycle) {
            nextBeaconCycle = cycle + BEACON_CYCLES;
            words.startBeacon();
            search.startSearch();
        }
        boolean retimes = schedule.retime() != Retime.NONE;
        boolean answersDue = search.isListening(cycle) && !retimes;
        ControlTurns.Owner owner =
                turns.beginCycle(answersDue, words.isBeaconDue(), words.isWaiting() || notices.isWaiting(), retimes);
        if (bus.abortable()) {
            return;
        }
        // A backup that missed this trigger sends another, which must not eat into the time to drain.
        long latestOpenNs = Math.max(
                openNs,
                schedule.budget().takeoverReserveNs() + schedule.budget().durationNs(trigger));
        long reservedNs = schedule.drainReserveNs() + schedule.supportNs();
        long answersNs = hasJustTakenOver()
                ? Math.max(0, contention.roomNs(schedule.budget().openNs(), hardStartNs, reservedNs))
                : answersDue ? search.expectedAnswers() * bus.frameNs(0) : 0;
        int awaited = queues.awaitedBackup.get();
        boolean awaits = awaited != ControlQueues.NOBODY;
        contention.share(
                trigger,
                latestOpenNs,
                hardStartNs,
                reservedNs + answersNs,
                nodes,
                owner,
                awaits ? awaited : turns.preferred(),
                awaits,
                queues.allKnowBursts.get() && schedule.supportNs() == 0);
        bursts.onTrigger(trigger, nextStartNs + trigger.lastOfferNs() - bus.hostLatencyNs());
    }

    /** Writes the next trigger for nobody, which changes nothing but the processor's caches. */
    private void rehearse() {
        DispatchSchedule ahead = session.handoff().peek();
        if (nextCycle < ahead.end()) {
            CycleSchedule schedule = ahead.schedule(nextCycle);
            write(rehearsal, nextCycle, schedule);
            rehearsal.setTimes(rehearsal.durationNs(), schedule.hardStartNs());
            rehearsal.writePage(0, frame);
        }
    }

    private void write(Trigger trigger, long cycle, CycleSchedule schedule) {
        trigger.begin(number, cycle);
        for (int i = 0; i < schedule.count(); i++) {
            trigger.addSlot(schedule.slot(i));
        }
        trigger.setRetime(schedule.retime());
        if (schedule.verdict() != LeaderPage.NONE) {
            trigger.setLeaderPage(schedule.verdict());
        } else if (schedule.budget().backups() > 0) {
            long digest = queues.digest.get();
            trigger.setLeaderPage(LeaderPage.between(
                    session.rank(),
                    revision,
                    queues.proposedAfter.get() == revision,
                    digest >> 32 == revision ? digest & 0xFFFFFFFFL : LeaderPage.NO_DIGEST));
        }
    }

    /** A backup has then sent the trigger, unless the bus is down for all. */
    private void loseCycle(CycleSchedule schedule) {
        nextPage = trigger.pages();
        if (begun) {
            listener.onCycleLost();
        }
        if (schedule.budget().backups() > 0 && begun) {
            probationNs = Math.min(
                    schedule.budget().takeoverReserveNs(),
                    (1 + session.rank()) * schedule.budget().takeoverStepNs());
        }
    }
}
