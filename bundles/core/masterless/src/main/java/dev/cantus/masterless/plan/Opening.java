package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** A part of the round in which a soft or bulk frame that cannot be aborted may be offered. It may outlast the round. */
public record Opening(long fromNs, long untilNs) {
    /**
     * Returns the openings between slots. Each closes early enough for what has been offered to drain before the next.
     *
     * @param slots by their start
     * @param skewNs how far two nodes' clocks may be apart
     */
    static List<Opening> between(
            List<Slot> slots, ToLongFunction<Slot> offerNs, BusParameters bus, int contenders, long skewNs) {
        long drainNs = drainNs(bus, contenders, skewNs);
        long roundNs = bus.cycleNs();
        long freeNs = slots.stream().mapToLong(Slot::endNs).max().orElse(0) - roundNs;
        List<Opening> openings = new ArrayList<>();
        for (Slot slot : slots) {
            long untilNs = offerNs.applyAsLong(slot) - drainNs;
            if (untilNs - freeNs > bus.hostLatencyNs()) {
                long shiftNs = freeNs < 0 ? roundNs : 0;
                openings.add(new Opening(freeNs + shiftNs, untilNs + shiftNs));
            }
            freeNs = Math.max(freeNs, slot.endNs());
        }
        return openings;
    }

    /** Returns the openings of linear time. The last stays open until the next start, if the first slot then leaves time to drain. */
    static List<Opening> inRun(List<Slot> slots, BusParameters bus, int contenders, long skewNs) {
        long roundNs = bus.cycleNs();
        long lastNs = slots.stream().mapToLong(Slot::endNs).max().orElse(0);
        List<Opening> openings = new ArrayList<>(between(slots, Slot::earliestNs, bus, contenders, skewNs));
        openings.removeIf(opening -> opening.fromNs() >= lastNs);
        if (lastNs < roundNs
                && slots.stream()
                        .allMatch(
                                slot -> slot.earliestNs() >= drainNs(bus, contenders, skewNs) + bus.hostLatencyNs())) {
            openings.add(new Opening(lastNs, roundNs));
        }
        return openings;
    }

    private static long drainNs(BusParameters bus, int contenders, long skewNs) {
        return contenders * bus.longestFrameNs() + bus.errorReserveNs() + skewNs;
    }
}
