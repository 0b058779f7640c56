package dev.cantus.simulator;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.transport.virtual.VirtualBus;
import java.util.List;

/** Counts the cycles and the busy time on the wire, as an analyser beside the bus would. */
final class BusLoadMeter implements VirtualBus.Tap {
    private final VirtualBus wire;
    private final BusParameters bus;
    private final boolean mastered;
    private long cycles;
    private long lostCycles;
    private long lastTriggerNs;
    private long lastTag;

    BusLoadMeter(VirtualBus wire, BusParameters bus, boolean mastered) {
        this.wire = wire;
        this.mastered = mastered;
        this.bus = bus;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {

        if (mastered
                && frame.extended()
                && Identifier.priority(frame.id()) == Priority.TRIGGER
                && Trigger.isFirstPage(frame)) {
            long byTime = (endNs - lastTriggerNs + bus.cycleNs() / 2) / bus.cycleNs();
            // A backup's trigger may be more than half a cycle late, which its number shows.
            long tag = Identifier.tag(frame.id());
            long surplus = Math.floorMod(tag - lastTag - byTime + 1, Trigger.CYCLE_MODULUS) - 1L;
            long passed = cycles == 0 ? 1 : surplus <= 1 ? Math.max(0, byTime + surplus) : byTime;
            lastTag = tag;
            cycles += Math.min(1, passed);
            lostCycles += Math.max(0, passed - 1);
            lastTriggerNs = endNs;
        }
    }

    /** Returns the figures of a run with no master, in which a node has counted the rounds. */
    Report.Run run(long nowNs, long rounds, List<String> events) {
        return new Report.Run(nowNs, rounds, 0, (double) wire.busyNs() / Math.max(1, nowNs), null, List.copyOf(events));
    }

    Report.Run run(long nowNs, List<String> events) {
        long lostSinceLast = cycles == 0 ? 0 : Math.max(0, (nowNs - lastTriggerNs - bus.cycleNs() / 2) / bus.cycleNs());
        return new Report.Run(
                nowNs,
                cycles,
                lostCycles + lostSinceLast,
                (double) wire.busyNs() / Math.max(1, nowNs),
                null,
                List.copyOf(events));
    }
}
