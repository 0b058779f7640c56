package dev.cantus.node.guardian;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;

/** The guardian's own clock: which cycle it is, which windows its trigger has opened, and what is left of its budget. */
final class GuardianClock {
    final BusParameters bus;
    final Trigger trigger;
    private long cycle;
    private long startNs;
    private long pagesFromNs;
    private boolean heardOldBeacon;
    private boolean triggered;
    private int controlFrames;

    GuardianClock(BusParameters bus, long cycle, long startNs) {
        this.bus = bus;
        this.trigger = new Trigger(bus);
        this.cycle = cycle;
        this.startNs = startNs;
    }

    long cycle() {
        return cycle;
    }

    /** Returns whether this clock can stand. A late master lets its beacon slip, but not twice with no trigger between. */
    boolean onBeacon(long beaconCycle) {
        if (!heardOldBeacon && !triggered && beaconCycle < cycle) {
            heardOldBeacon = true;
            return true;
        }
        return Math.abs(beaconCycle - cycle) <= (triggered ? Trigger.CYCLE_MODULUS / 2 : 0);
    }

    void advanceTo(long timeNs) {
        if (timeNs >= startNs + bus.cycleNs()) {
            step((timeNs - startNs) / bus.cycleNs());
        }
    }

    /** Returns whether the page completes the first trigger of this cycle or the next. */
    boolean onTriggerPage(CanFrame page, long endNs) {
        if (trigger.isFromStranger(page)) {
            return false;
        }
        int ahead = Math.floorMod(Identifier.tag(page.id()) - cycle, Trigger.CYCLE_MODULUS);
        if (ahead == 1) {
            step(1);
        }
        if (Trigger.isFirstPage(page) && !triggered) {
            pagesFromNs = endNs - bus.frameNs(page.length());
        }
        if (ahead > 1 || triggered || trigger.readPage(page, endNs) != Progress.COMPLETE) {
            return false;
        }
        // An error in a later page moves the cycle, as it does for the node.
        startNs = trigger.cycleStartNs()
                + Math.min(Math.max(0, endNs - pagesFromNs - trigger.durationNs()), bus.errorReserveNs());
        triggered = true;
        heardOldBeacon = false;
        controlFrames += trigger.retime() == Retime.NONE ? 0 : 1;
        return true;
    }

    void onControlFrame() {
        controlFrames++;
    }

    boolean isBudgetSpent() {
        return controlFrames >= bus.controlFrames();
    }

    boolean isHardWindow(long nowNs) {
        return triggered && nowNs >= startNs + trigger.hardStartNs();
    }

    /** Returns whether even the shortest frame would now run into the next cycle. */
    boolean isEnding(long nowNs) {
        return nowNs + bus.shortestFrameNs() > startNs + bus.cycleNs();
    }

    /** Returns from when an asynchronous frame of so many bytes must not be offered, nor left where it can be aborted. */
    long cutoffNs(int bytes) {
        if (!triggered) {
            return Long.MIN_VALUE;
        }
        return bus.abortable()
                ? startNs + trigger.hardStartNs() - bus.frameNs(bytes) - bus.hostLatencyNs() - bus.errorReserveNs()
                : startNs + trigger.lastOfferNs();
    }

    private void step(long cycles) {
        cycle += cycles;
        startNs += cycles * bus.cycleNs();
        triggered = false;
        controlFrames = 0;
    }
}
