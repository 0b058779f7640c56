package dev.cantus.node.core;

import dev.cantus.node.ams.Ams;
import dev.cantus.node.binding.CensusAnswer;
import dev.cantus.node.binding.Joiner;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.cycle.ControlBudget;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.directory.DirectoryReaders;
import dev.cantus.node.sms.Sms;
import dev.cantus.node.spi.MasterHook;
import dev.cantus.node.spi.Node;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.Lease;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Trigger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How a node follows its master: the epoch, its number in it, the clock of its cycles, and which master leads. */
final class MasterTracker implements Joiner.Listener {
    private static final String MASTER_RESTARTED = "the master has restarted";
    private static final long LONG_SILENCE_NS = 1_000_000_000L;

    /** A commission takes effect in this cycle, by which every node has heard the first beacon and so can listen. */
    private static final int BEACON_HEARD_CYCLE = 2;

    private final NodeState node;
    private final Sms sms;
    private final Ams ams;
    private final ControlBudget budget;
    private final CensusAnswer census;
    private final RequestQueue requests;
    private final SenderTable senders;
    private final SubscriptionTable subscriptions;
    private final DirectoryReaders directory;
    private final Joiner joiner;
    private @Nullable Roster commission;
    private @Nullable MasterHook hosted;
    private long leaderPage = LeaderPage.NONE;
    private long lastSentCycle;
    private int leader = Node.NO_NUMBER;

    MasterTracker(
            NodeState node,
            Sms sms,
            Ams ams,
            ControlBudget budget,
            RequestQueue requests,
            SenderTable senders,
            SubscriptionTable subscriptions,
            DirectoryReaders directory) {
        this.node = node;
        this.sms = sms;
        this.ams = ams;
        this.budget = budget;
        this.census = new CensusAnswer(requests, () -> IntStream.concat(subscriptions.routedTags(), senders.tags()));
        this.requests = requests;
        this.senders = senders;
        this.subscriptions = subscriptions;
        this.directory = directory;
        this.joiner = new Joiner(node, ams, this);
    }

    Joiner joiner() {
        return joiner;
    }

    /** Returns the master that runs on this node, if one does. */
    @Nullable
    MasterHook hosted() {
        return hosted;
    }

    void host(@Nullable MasterHook master) {
        hosted = master;
    }

    void commission(@Nullable Roster roster) {
        commission = roster;
    }

    /** Returns whether the node will take its streams from a roster, and so need not ask for them. */
    boolean isCommissioned() {
        return commission != null;
    }

    /** Follows the master on this node, which cannot wait to hear its own beacon. */
    void lead(BusParameters bus, int epoch, long cycle, long startNs, int number) {
        TriggerClock clock = node.clock();
        if (clock == null
                || clock.epoch() != epoch
                || !clock.bus().equals(bus)
                || Math.abs(cycle - clock.cycle()) > 1) {
            onEpochBegun(bus, epoch, cycle - 1, startNs - bus.cycleNs());
        }
        node.runningClock().trigger().expect(number);
        if (node.number() != number) {
            onJoined(number);
        }
    }

    /** Gives up the number, the clock and all that was bound. */
    void forget(String why) {
        leaderPage = LeaderPage.NONE;
        node.follow(null, Node.NO_NUMBER);
        joiner.reset();
        unbind(why);
    }

    @Override
    public void onEpochEnded() {
        forget(MASTER_RESTARTED);
    }

    @Override
    public void onEpochBegun(BusParameters bus, int epoch, long cycle, long startNs) {
        onEpochEnded();
        int number = commission == null || commission.epoch() != epoch ? Node.NO_NUMBER : node.numberIn(commission);
        commission = number == Node.NO_NUMBER ? null : commission;
        node.follow(
                new TriggerClock(
                        bus,
                        epoch,
                        cycle,
                        startNs,
                        node.transport().controller().pauseNs(bus.timing()),
                        this::onNewCycle),
                number);
        lastSentCycle = cycle;
    }

    @Override
    public void onJoined(int number) {
        node.follow(node.clock(), number);
        lastSentCycle = node.runningClock().cycle();
        requests.sayHello();
    }

    /** The node cannot count on the streams of the place that it takes, and so announces its own again. */
    @Override
    public void onRenumbered(int number) {
        unbind(MASTER_RESTARTED);
        onJoined(number);
    }

    /** A trigger has opened this cycle's windows. */
    void onTrigger(TriggerClock opened, long endNs) {
        if (opened.cycle() - node.cycle() > Math.max(Node.LONG_SILENCE_CYCLES, opened.cycles(LONG_SILENCE_NS))) {
            senders.doubt("the master was away");
        }

        node.onTrigger(opened.cycle(), endNs);
        ams.keepAlives().onTrigger(opened);
        senders.holdSporadic(false);
        subscriptions.onTrigger();
        directory.onTrigger();
        sms.onTrigger(opened);
        budget.onTrigger(opened.trigger(), joiner.onTrigger(opened));
        noteLeader(opened.trigger());
        if (hosted != null) {
            hosted.onTrigger(opened, endNs);
        }
        if (commission != null && opened.cycle() >= BEACON_HEARD_CYCLE) {
            requests.answerFrom(commission);
            commission = null;
        }
    }

    void onNotice(Notice notice) {
        subscriptions.onNotice(notice);
        senders.onNotice(notice);
        directory.onNotice(notice);
        if (notice instanceof Notice.Described described
                && described.stream().terms() instanceof Terms.Periodic
                && !senders.owns(described.stream())) {
            sms.onSlotTaken(described.stream().slot());
        }
        if (notice instanceof Notice.Census call && node.number() != Node.NO_NUMBER) {
            census.onCensus(call.number());
        }
        requests.onNotice(notice);
    }

    ControlBudget budget() {
        return budget;
    }

    /** The master hears control and hard frames, which renew the node's lease. */
    void onOwnFrame(int priority) {
        TriggerClock clock = node.clock();
        lastSentCycle = clock != null && priority < Priority.FIRST_SOFT ? clock.cycle() : lastSentCycle;
    }

    @Override
    public void onParameters(long word) {
        requests.onParameters(word);
    }

    /** The node has lost frames, and so perhaps a notice. */
    void onOverrun() {
        senders.doubt("the gateway fell behind the bus");
    }

    private void unbind(String why) {
        subscriptions.suspend(why);
        senders.suspendAll(why);
        requests.restart();
        census.reset();
        directory.reset();
    }

    private void noteLeader(Trigger trigger) {
        if (trigger.master() != leader) {
            leader = trigger.master();
            requests.repeatNow();
            directory.askSoon();
            if (node.number() != Node.NO_NUMBER && LeaderPage.isBehind(trigger.leaderPage(), leaderPage)) {
                onRenumbered(node.number()); // The new leader has missed an update, which may have been this node's.
            }
        }
        leaderPage = trigger.leaderPage();
    }

    private void onNewCycle() {
        sms.onNewCycle(node.runningClock());
        budget.onNewCycle(node.runningClock().bus());
        if (node.runningClock().missedTrigger()) {
            senders.holdSporadic(true);
        }
        TriggerClock clock = node.runningClock();
        if (node.number() != Node.NO_NUMBER && clock.cycle() - lastSentCycle > Lease.nodeCycles(clock.bus())) {
            node.follow(clock, Node.NO_NUMBER);
            unbind("the node has not reached a master for so long that its number may be another's");
        }
    }
}
