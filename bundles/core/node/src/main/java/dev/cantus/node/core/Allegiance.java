package dev.cantus.node.core;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Retime;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Trigger;
import org.jspecify.annotations.Nullable;

/** How a node follows its master: the epoch, the clock of its cycles, and which of the masters leads. */
final class Allegiance {
    static final String MASTER_RESTARTED = "the master has restarted";

    private static final long LONG_SILENCE_NS = 1_000_000_000L;

    /** A commission takes effect in this cycle, by which every node has heard the first beacon and so can listen. */
    private static final int BEACON_HEARD_CYCLE = 2;

    private final Node node;
    private @Nullable CycleClock clock;
    private @Nullable Roster commission;
    private long leaderPage = LeaderPage.NONE;
    private int leader = Node.NO_NUMBER;

    Allegiance(Node node) {
        this.node = node;
    }

    @Nullable
    CycleClock clock() {
        return clock;
    }

    void commission(@Nullable Roster roster) {
        commission = roster;
    }

    /** Returns whether the node will take its streams from a roster, and so need not ask for them. */
    boolean isCommissioned() {
        return commission != null;
    }

    /** Returns whether the clock counts the cycles of a master that says this. */
    boolean agreesWith(BusParameters bus, int epoch, long cycle) {
        return clock != null
                && clock.epoch() == epoch
                && clock.bus().equals(bus)
                && Math.abs(cycle - clock.cycle()) <= 1;
    }

    /** Starts the clock of a new epoch, and returns the number that the commission gives the node in it, if any. */
    int begin(BusParameters bus, int epoch, long cycle, long startNs) {
        clock = new CycleClock(bus, epoch, cycle, startNs, this::onNewCycle);
        int number = commission == null || commission.epoch() != epoch ? Node.NO_NUMBER : node.numberIn(commission);
        commission = number == Node.NO_NUMBER ? null : commission;
        return number;
    }

    void end() {
        leaderPage = LeaderPage.NONE;
        clock = null;
    }

    /** A trigger has opened this cycle's windows. */
    void onTrigger(CycleClock opened, long endNs) {
        if (opened.cycle() - node.station().cycle()
                > Math.max(Node.LONG_SILENCE_CYCLES, opened.cycles(LONG_SILENCE_NS))) {
            node.directory().doubt("the master was away");
        }
        if (opened.trigger().retime() != Retime.NONE) {
            node.ams().onControlFrame();
        }
        node.station().onTrigger(opened.cycle(), endNs);
        node.leases().onTrigger(opened);
        node.directory().onTrigger();
        node.sms().onTrigger(opened);
        node.joiner().onTrigger(opened);
        noteLeader(opened.trigger());
        Role role = node.role();
        if (role != null) {
            role.onTrigger(opened, endNs);
        }
        if (commission != null && opened.cycle() >= BEACON_HEARD_CYCLE) {
            node.binder().answerFrom(commission);
            commission = null;
        }
    }

    private void noteLeader(Trigger trigger) {
        if (trigger.master() != leader) {
            leader = trigger.master();
            node.binder().hurry();
            if (node.number() != Node.NO_NUMBER && LeaderPage.isBehind(trigger.leaderPage(), leaderPage)) {
                node.renumber(node.number()); // The new leader has missed an update, which may have been this node's.
            }
        }
        leaderPage = trigger.leaderPage();
    }

    private void onNewCycle() {
        node.sms().onNewCycle(node.runningClock());
        node.ams().onNewCycle();
        if (node.runningClock().missedTrigger()) {
            node.directory().holdSporadic(true);
        }
    }
}
