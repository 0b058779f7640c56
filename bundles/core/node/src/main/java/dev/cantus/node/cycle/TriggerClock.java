package dev.cantus.node.cycle;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.trigger.Trigger;

/**
 * A node's clock. Each trigger sets it; between triggers, and when they fail, it runs on by
 * itself, so that deadlines pass and are reported even on a silent bus.
 */
public final class TriggerClock implements CycleClock, AsynchronousWindow {
    private final BusParameters bus;
    private final int epoch;
    private final Trigger trigger;
    private final long pauseNs;
    private final Runnable onNewCycle;
    private long cycle;
    private long startNs;
    private boolean triggered;
    private boolean missedTrigger;
    private long pagesFromNs;
    private long lastMissedCycle;
    private long outageCycle;
    private final long[] lastNamed = new long[Trigger.MOST_SLOTS];

    public TriggerClock(BusParameters bus, int epoch, long cycle, long startNs, long pauseNs, Runnable onNewCycle) {
        this.pauseNs = pauseNs;
        this.bus = bus;
        this.epoch = epoch;
        this.trigger = new Trigger(bus);
        this.cycle = cycle;
        this.lastMissedCycle = cycle;
        this.outageCycle = cycle;
        this.startNs = startNs;
        this.onNewCycle = onNewCycle;
    }

    @Override
    public BusParameters bus() {
        return bus;
    }

    @Override
    public int epoch() {
        return epoch;
    }

    @Override
    public long cycle() {
        return cycle;
    }

    @Override
    public long startNs(long ofCycle) {
        return startNs + (ofCycle - cycle) * bus.cycleNs();
    }

    @Override
    public boolean triggered() {
        return triggered;
    }

    /** Returns whether the cycle before this one went by with no trigger. */
    public boolean missedTrigger() {
        return missedTrigger;
    }

    @Override
    public Trigger trigger() {
        return trigger;
    }

    @Override
    public boolean isOpen() {
        return triggered;
    }

    @Override
    public long cutoffNs(FrameSource source, int priority) {
        return bus.abortable()
                ? hardStartNs() - source.frameNs(bus) - bus.hostLatencyNs() - bus.errorReserveNs()
                : startNs + trigger.lastOfferNs();
    }

    /** A controller that pauses needs longer for each further frame than the master has reckoned. */
    @Override
    public int share(int node, long nowNs) {
        int share = trigger.share(node);
        return share <= 1 || pauseNs == 0
                ? share
                : 1 + (int) ((share - 1) * bus.longestFrameNs() / (bus.longestFrameNs() + pauseNs));
    }

    /** Returns whether a trigger from this cycle on has named a slot, or may have, since the node has missed it. */
    public boolean mayHaveNamed(int slot, long since) {
        return !triggered || lastMissedCycle >= since || (slot < lastNamed.length && lastNamed[slot] >= since);
    }

    /** Returns how long ago the last run of missed triggers began, or 0 if it ended longer ago than it had lasted. */
    public long recentOutageNs() {
        return cycle - lastMissedCycle > lastMissedCycle - outageCycle + 1 ? 0 : (cycle - outageCycle) * bus.cycleNs();
    }

    public long hardStartNs() {
        return startNs + trigger.hardStartNs();
    }

    /** Returns the last instant at which a node can set out to offer a supported instance that is then sure to go. */
    public long lastSupportNs() {
        long lateNs = bus.hostLatencyNs() + bus.driftNs();
        return bus.abortable()
                ? hardStartNs()
                        - bus.headNs()
                        - BusParameters.MAILBOXES * bus.longestFrameNs()
                        - bus.errorReserveNs()
                        - lateNs
                : startNs + trigger.lastOfferNs() - lateNs;
    }

    public int cycles(long ns) {
        return (int) Math.max(1, ns / bus.cycleNs());
    }

    public void advanceTo(long timeNs) {
        while (timeNs >= startNs + bus.cycleNs()) {
            step();
        }
    }

    /** Reads a page. {@link Progress#COMPLETE} means that it has opened this cycle's windows. */
    public Progress onTriggerPage(CanFrame frame, long endNs) {
        int ahead = Math.floorMod(Identifier.tag(frame.id()) - cycle, Trigger.CYCLE_MODULUS);
        if (ahead > 1 || trigger.isFromStranger(frame)) {
            return Progress.BROKEN;
        }
        if (ahead == 1) {
            step(); // This node's clock is behind the master's.
        } else if (triggered) {
            return Progress.PARTIAL; // A node acts once on a trigger that comes twice.
        }
        Progress progress = trigger.readPage(frame, endNs);
        if (Trigger.isFirstPage(frame)) {
            pagesFromNs = endNs - bus.frameNs(frame.length());
        }
        if (progress == Progress.COMPLETE) {
            // An error in the first page moves the whole cycle. One in a later page must too, or it would take its
            // time from the asynchronous window.
            long retriesNs = Math.max(0, endNs - pagesFromNs - trigger.durationNs());
            startNs = trigger.cycleStartNs() + Math.min(retriesNs, bus.errorReserveNs());
            triggered = true;
            for (int slot = trigger.nextSlot(0);
                    slot >= 0 && slot < lastNamed.length;
                    slot = trigger.nextSlot(slot + 1)) {
                lastNamed[slot] = cycle;
            }
        }
        return progress;
    }

    private void step() {
        cycle++;
        startNs += bus.cycleNs();
        outageCycle = !triggered && !missedTrigger ? cycle - 1 : outageCycle;
        missedTrigger = !triggered;
        lastMissedCycle = missedTrigger ? cycle - 1 : lastMissedCycle;
        triggered = false;
        onNewCycle.run();
    }
}
