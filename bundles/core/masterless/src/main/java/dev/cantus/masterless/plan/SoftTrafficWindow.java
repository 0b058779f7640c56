package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * A part of the round in which a soft or bulk frame that cannot be aborted may be offered. It may outlast the round.
 */
public record SoftTrafficWindow(long fromNs, long untilNs) {
    /**
     * Returns the soft traffic windows between time slots. Each closes early enough for what has been offered to drain
     * before the next.
     *
     * @param timeSlots by their start
     * @param skewNs how far two nodes' clocks may be apart
     */
    static List<SoftTrafficWindow> between(
            List<TimeSlot> timeSlots,
            ToLongFunction<TimeSlot> offerNs,
            BusParameters bus,
            int contenders,
            long skewNs) {
        long drainNs = drainNs(bus, contenders, skewNs);
        long roundNs = bus.cycleNs();
        long freeNs = timeSlots.stream().mapToLong(TimeSlot::endNs).max().orElse(0) - roundNs;
        List<SoftTrafficWindow> softWindows = new ArrayList<>();
        for (TimeSlot timeSlot : timeSlots) {
            long untilNs = offerNs.applyAsLong(timeSlot) - drainNs;
            if (untilNs - freeNs > bus.hostLatencyNs()) {
                long shiftNs = freeNs < 0 ? roundNs : 0;
                softWindows.add(new SoftTrafficWindow(freeNs + shiftNs, untilNs + shiftNs));
            }
            freeNs = Math.max(freeNs, timeSlot.endNs());
        }
        return softWindows;
    }

    /**
     * Returns the soft traffic windows of linear time. The last stays open until the next start, if the first time slot
     * then leaves time to drain.
     */
    static List<SoftTrafficWindow> inRun(List<TimeSlot> timeSlots, BusParameters bus, int contenders, long skewNs) {
        long roundNs = bus.cycleNs();
        long lastNs = timeSlots.stream().mapToLong(TimeSlot::endNs).max().orElse(0);
        List<SoftTrafficWindow> softWindows =
                new ArrayList<>(between(timeSlots, TimeSlot::earliestNs, bus, contenders, skewNs));
        softWindows.removeIf(window -> window.fromNs() >= lastNs);
        if (lastNs < roundNs
                && timeSlots.stream()
                        .allMatch(timeSlot ->
                                timeSlot.earliestNs() >= drainNs(bus, contenders, skewNs) + bus.hostLatencyNs())) {
            softWindows.add(new SoftTrafficWindow(lastNs, roundNs));
        }
        return softWindows;
    }

    private static long drainNs(BusParameters bus, int contenders, long skewNs) {
        return contenders * bus.longestFrameNs() + bus.errorReserveNs() + skewNs;
    }
}
