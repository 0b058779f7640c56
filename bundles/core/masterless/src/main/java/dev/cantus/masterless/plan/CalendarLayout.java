package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Lays out a round of time slots, as Kaiser, Brudna and Mitidieri do in section 3.
 *
 * <pre>
 * | late host | frame in progress | failed attempts | the frame | gap |
 * start                                                          deadline
 * </pre>
 *
 * <p>Where frames cannot be aborted the gap also has the host latency, for adapters that do not stamp their frames.
 */
final class CalendarLayout {
    /** The time is given about this often, and less often where that would take over a tenth of the bus. */
    private static final long USUAL_INTERVAL_NS = 100_000_000;

    /** A reference tells the time of the one before. It then has to last through a lost one and a successor's first. */
    private static final int INTERVALS_COASTED = 4;

    private static final int TIMESTAMP_BITS = 2;
    private static final int SPORADIC_PERIODS_TRIED = 24;

    private final BusParameters bus;
    private final List<StreamDemand> demands;
    private final TimeSlotAllocator allocator;
    private final long intervalNs;
    private final long gapNs;
    private final List<TimeSlot> timeSlots = new ArrayList<>();
    private final long[] worstCasesNs;
    private final Map<StreamDemand, String> refused = new LinkedHashMap<>();
    private final Map<String, TimeSlotAllocator.Placement> firstPublishers = new HashMap<>();

    private CalendarLayout(BusParameters bus, List<StreamDemand> demands) {
        this.bus = bus;
        this.demands = demands;
        this.allocator = new TimeSlotAllocator(bus.cycleNs());
        this.worstCasesNs = new long[demands.size()];
        long longestNs = Math.max(USUAL_INTERVAL_NS, 10 * busyNs(bus.frameNs(Long.BYTES)));
        this.intervalNs = PeriodFitter.divisorsUpTo(bus.cycleNs(), longestNs).stream()
                .findFirst()
                .filter(ns -> ns >= longestNs / 4)
                .orElse(bus.cycleNs());
        // An adapter that cannot abort may not stamp its frames either, and then its host does, late.
        this.gapNs = BusParameters.driftNs(INTERVALS_COASTED * intervalNs - 1)
                + bus.timing().bitsNs(TIMESTAMP_BITS)
                + (bus.abortable() ? 0 : bus.hostLatencyNs());
    }

    static Layout of(BusParameters bus, List<StreamDemand> demands) {
        return new CalendarLayout(bus, demands).lay();
    }

    private Layout lay() {
        long lengthNs = lengthNs(bus.frameNs(Long.BYTES));
        if (lengthNs > intervalNs) {
            demands.forEach(demand -> refused.put(
                    demand,
                    "the round is shorter than the slot of the time reference, which takes " + Units.time(lengthNs)));
            return Layout.refusing(refused);
        }
        for (long startNs : allocator.takeEvenly(intervalNs, lengthNs, intervalNs - lengthNs, 0)) {
            timeSlots.add(new TimeSlot(
                    TimeSlot.Use.REFERENCE,
                    TimeSlot.NO_STREAM,
                    TimeSlot.ANY_NODE,
                    startNs,
                    startNs,
                    startNs,
                    startNs + lengthNs));
        }
        indices(StreamDemand::isPeriodic, Layout.HARDEST_FIRST).forEach(this::placePeriodic);
        indices(StreamDemand::isSporadic, Comparator.comparingLong(StreamDemand::deadlineNs))
                .forEach(this::placeSporadic);
        timeSlots.sort(Comparator.comparingLong(TimeSlot::startNs));
        List<SoftTrafficWindow> softWindows = bus.abortable()
                ? List.of()
                : SoftTrafficWindow.between(timeSlots, TimeSlot::startNs, bus, Layout.contenders(demands), gapNs);
        Layout.refuseIfNoWindow(bus, softWindows, demands, refused);
        return new Layout(timeSlots, Arrays.stream(worstCasesNs).boxed().toList(), softWindows, gapNs, null, refused);
    }

    private Stream<Integer> indices(Predicate<StreamDemand> kind, Comparator<StreamDemand> order) {
        return IntStream.range(0, demands.size())
                .boxed()
                .filter(i -> kind.test(demands.get(i)))
                .sorted(Comparator.comparing(demands::get, order));
    }

    private void placePeriodic(int stream) {
        StreamDemand demand = demands.get(stream);
        long lengthNs = lengthNs(demand.frameNs(bus));
        if (lengthNs > demand.deadlineNs()) {
            refused.put(demand, tooLong(lengthNs));
            return;
        }
        long leadNs = Layout.leadNs(bus, (demand.deadlineNs() - lengthNs) / 2);
        long slackNs = demand.deadlineNs() - lengthNs - leadNs;
        TimeSlotAllocator.Placement first =
                demand.redundant() ? firstPublishers.get(demand.asked().subject()) : null;
        TimeSlotAllocator.Placement placement = first == null
                ? allocator.place(demand, lengthNs, slackNs).orElse(null)
                : new TimeSlotAllocator.Placement(
                        first.phaseNs, allocator.takeAfterEach(demand.intervalNs(), lengthNs, first.phaseNs, slackNs));
        if (placement == null || placement.startsNs.length == 0) {
            refused.put(demand, noRoom(lengthNs, demand.intervalNs()));
            return;
        }
        firstPublishers.putIfAbsent(demand.asked().subject(), placement);
        for (int i = 0; i < placement.startsNs.length; i++) {
            long releaseNs = placement.phaseNs + i * demand.intervalNs() - leadNs;
            long startNs = placement.startsNs[i];
            add(demand.useOf(i), stream, releaseNs, first == null ? startNs : first.startsNs[i], startNs, lengthNs);
            worstCasesNs[stream] = Math.max(worstCasesNs[stream], startNs + lengthNs - releaseNs);
        }
    }

    /**
     * An event that has just missed a time slot takes the next. Time slots come faster than events, so none waits for a
     * second.
     */
    private void placeSporadic(int stream) {
        StreamDemand demand = demands.get(stream);
        long lengthNs = lengthNs(demand.frameNs(bus));
        long longestNs =
                Math.min(demand.deadlineNs() - lengthNs, demand.intervalNs() - bus.hostLatencyNs() - gapNs) - gapNs;
        if (longestNs < lengthNs) {
            refused.put(
                    demand,
                    "it may wait for a slot and then take one, and two slots of " + Units.time(lengthNs)
                            + " are too long for its times");
            return;
        }
        List<Long> periodsNs = PeriodFitter.divisorsUpTo(bus.cycleNs(), longestNs);
        for (long periodNs : periodsNs) {
            if (periodNs >= periodsNs.get(0) / 2
                    && addSporadic(stream, allocator.takeEvenly(periodNs, lengthNs, 0, periodNs), lengthNs)) {
                return;
            }
        }
        for (long periodNs : periodsNs.subList(0, Math.min(periodsNs.size(), SPORADIC_PERIODS_TRIED))) {
            if (addSporadic(stream, allocator.takeAfterEach(periodNs, lengthNs, 0, longestNs - periodNs), lengthNs)) {
                return;
            }
        }
        refused.put(demand, noRoom(lengthNs, Math.min(longestNs, bus.cycleNs())));
    }

    /** Returns whether there are any time slots. */
    private boolean addSporadic(int stream, long[] startsNs, long lengthNs) {
        for (int i = 0; i < startsNs.length; i++) {
            long lastNs = i > 0 ? startsNs[i - 1] : startsNs[startsNs.length - 1] - bus.cycleNs();
            worstCasesNs[stream] = Math.max(worstCasesNs[stream], startsNs[i] - lastNs + lengthNs + gapNs);
            add(TimeSlot.Use.DATA, stream, startsNs[i], startsNs[i], startsNs[i], lengthNs);
        }
        return startsNs.length > 0;
    }

    private void add(TimeSlot.Use use, int stream, long releaseNs, long earliestNs, long startNs, long lengthNs) {
        long pastNs = startNs - startNs % bus.cycleNs();
        timeSlots.add(new TimeSlot(
                use,
                stream,
                demands.get(stream).node(),
                releaseNs - pastNs,
                earliestNs - pastNs,
                startNs - pastNs,
                startNs - pastNs + lengthNs));
    }

    private long lengthNs(long frameNs) {
        return busyNs(frameNs) + gapNs;
    }

    private long busyNs(long frameNs) {
        long attemptNs = frameNs + bus.timing().bitsNs(BusParameters.ERROR_FRAME_BITS);
        return bus.hostLatencyNs() + bus.longestFrameNs() + bus.errorsPerCycle() * attemptNs + frameNs;
    }

    private static String tooLong(long lengthNs) {
        return "its slot takes " + Units.time(lengthNs) + ", so it needs a deadline and a period of at least that";
    }

    private static String noRoom(long lengthNs, long periodNs) {
        return "it needs a slot of %s every %s, and the other slots and the time reference leave none within one of its deadlines"
                .formatted(Units.time(lengthNs), Units.time(periodNs));
    }
}
