package dev.cantus.masterless.plan;

import static java.util.Objects.requireNonNull;

import dev.cantus.network.ChainSettings;
import dev.cantus.protocol.BusParameters;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Turns a virtual schedule into time slots and tables, as Fredriksson does in sections 4 and 5, and holds it to the
 * deadlines.
 */
final class ChainLayout {
    private static final Comparator<Layout> BETTER = Comparator.<Layout>comparingInt(
                    layout -> layout.refused().size())
            .thenComparingLong(layout -> layout.softWindows().stream()
                    .mapToLong(window -> window.fromNs() - window.untilNs())
                    .sum());

    private final BusParameters bus;
    private final ChainSettings settings;
    private final List<StreamDemand> demands;
    private final IntPredicate hasClock;
    private final ChainAnalysis analysis;
    private final boolean linear;
    private final long[] worstCasesNs;
    private final List<TimeSlot> timeSlots = new ArrayList<>();
    private final List<Reaction> reactions = new ArrayList<>();
    private final Map<StreamDemand, String> refused = new LinkedHashMap<>();

    private ChainLayout(BusParameters bus, ChainSettings settings, List<StreamDemand> demands, IntPredicate hasClock) {
        this.bus = bus;
        this.settings = settings;
        this.demands = demands;
        this.hasClock = hasClock;
        this.linear = settings.start() != null;
        this.analysis = new ChainAnalysis(
                bus, demands, demands.stream().filter(this::isReflex).toList(), linear);
        this.worstCasesNs = new long[demands.size()];
    }

    /**
     * Tries wide gaps first, in which no frame is in another's way, and then ever narrower ones. Where frames cannot be
     * aborted, it takes the gaps that leave the most to soft and bulk traffic.
     */
    static Layout of(BusParameters bus, ChainSettings settings, List<StreamDemand> demands, IntPredicate hasClock) {
        long wideNs = 2 * new ChainLayout(bus, settings, demands, hasClock).analysis.skewNs();
        Layout best = null;
        for (long gapNs : new long[] {wideNs, wideNs / 2, wideNs / 4, wideNs / 8, 0}) {
            Layout layout = new ChainLayout(bus, settings, demands, hasClock).lay(gapNs);
            if (layout.refused().isEmpty() && bus.abortable()) {
                return layout;
            }
            best = best == null || BETTER.compare(layout, best) <= 0 ? layout : best;
        }
        return requireNonNull(best);
    }

    private Layout lay(long gapNs) {
        int start = IntStream.range(0, demands.size())
                .filter(i -> demands.get(i).asked().subject().equals(settings.start()))
                .findFirst()
                .orElse(TimeSlot.NO_STREAM);
        if (linear && start == TimeSlot.NO_STREAM) {
            demands.stream()
                    .filter(StreamDemand::isPeriodic)
                    .forEach(demand -> refused.put(demand, "the chain's start is refused"));
        }
        VirtualSchedule schedule = new VirtualSchedule(bus, settings, demands, hasClock, gapNs);
        refused.putAll(schedule.refused());
        List<ScheduledFrame> frames = schedule.frames();
        long busyNs = analysis.busyNs(frames);
        if (busyNs == ChainAnalysis.UNBOUNDED && refused.isEmpty()) {
            shedLoad();
        }
        if (!refused.isEmpty()) {
            return Layout.refusing(refused);
        }
        addFrames(frames, analysis.endsNs(frames, busyNs));
        reactions.addAll(ReactionBuilder.of(frames, bus, linear));
        List<SoftTrafficWindow> softWindows = bus.abortable()
                ? List.of()
                : linear
                        ? SoftTrafficWindow.inRun(timeSlots, bus, Layout.contenders(demands), analysis.skewNs())
                        : SoftTrafficWindow.between(
                                timeSlots, TimeSlot::earliestNs, bus, Layout.contenders(demands), analysis.skewNs());
        for (int stream = 0; stream < demands.size(); stream++) {
            addUnscheduled(stream, frames, busyNs);
        }
        for (int stream = 0; stream < demands.size(); stream++) {
            StreamDemand demand = demands.get(stream);
            if (demand.isHard() && worstCasesNs[stream] > demand.deadlineNs()) {
                refused.putIfAbsent(
                        demand,
                        "it may take " + Units.time(worstCasesNs[stream])
                                + ", so it needs a deadline of at least that");
            }
        }
        Layout.refuseIfNoWindow(bus, softWindows, demands, refused);
        return new Layout(
                timeSlots,
                Arrays.stream(worstCasesNs).boxed().toList(),
                softWindows,
                analysis.skewNs(),
                new ChainTables(reactions, start, settings.followsSpeed()),
                refused);
    }

    /** Refuses the last tenth of the hard demands, or the soft and bulk ones if there are no others. */
    private void shedLoad() {
        List<StreamDemand> hard = demands.stream().anyMatch(StreamDemand::isHard)
                ? demands.stream().filter(StreamDemand::isHard).toList()
                : demands;
        hard.subList(hard.size() * 9 / 10, hard.size())
                .forEach(demand -> refused.put(
                        demand,
                        "with it the chain's gaps could not absorb its late hosts, alarms and retransmissions"));
    }

    private void addFrames(List<ScheduledFrame> frames, long[] endsNs) {
        long[] spansNs = new long[demands.size()];
        for (int i = 0; i < frames.size(); i++) {
            ScheduledFrame frame = frames.get(i);
            if (frame.stream() != TimeSlot.NO_STREAM) {
                spansNs[frame.stream()] =
                        Math.max(spansNs[frame.stream()], endsNs[i] - Math.min(frame.phaseNs(), frame.earliestNs()));
            }
        }
        for (int i = 0; i < frames.size(); i++) {
            ScheduledFrame frame = frames.get(i);
            long releaseNs = frame.earliestNs();
            if (frame.stream() != TimeSlot.NO_STREAM) {
                StreamDemand demand = demands.get(frame.stream());
                long spanNs = spansNs[frame.stream()];
                releaseNs = Math.min(frame.phaseNs(), frame.earliestNs())
                        - Layout.leadNs(bus, demand.deadlineNs() - spanNs);
                releaseNs = linear ? Math.max(0, releaseNs) : releaseNs;
                worstCasesNs[frame.stream()] = Math.max(worstCasesNs[frame.stream()], endsNs[i] - releaseNs);
                if (spanNs <= demand.deadlineNs()) {
                    requireDistinct(demand, spanNs);
                }
            }
            timeSlots.add(new TimeSlot(
                    frame.use(),
                    frame.stream(),
                    frame.node(),
                    releaseNs,
                    frame.earliestNs(),
                    frame.offerNs(),
                    endsNs[i]));
        }
    }

    private void addUnscheduled(int stream, List<ScheduledFrame> frames, long busyNs) {
        StreamDemand demand = demands.get(stream);
        if (demand.isHard() && !demand.isPeriodic()) {
            worstCasesNs[stream] = bus.hostLatencyNs() + busyNs + behindSoftNs(demand, frames, busyNs);
        } else if (isReflex(demand)) {
            addReflex(stream, frames, busyNs);
        } else if (!demand.isHard()) {
            whyNoGaps(demand, bus, settings, demands, hasClock).ifPresent(why -> refused.put(demand, why));
        }
    }

    /** Returns why a soft or bulk stream cannot use the gaps, if it cannot. */
    static Optional<String> whyNoGaps(
            StreamDemand demand,
            BusParameters bus,
            ChainSettings settings,
            List<StreamDemand> demands,
            IntPredicate hasClock) {
        if (!bus.abortable() && !hasClock.test(demand.node())) {
            return Optional.of(
                    "its frames cannot be aborted, and its node has no clock by which to keep them out of the way");
        }
        boolean delaysAlarm = !bus.abortable()
                && settings.start() != null
                && demands.stream().anyMatch(other -> other.node() == demand.node() && other.isSporadic());
        return delaysAlarm
                ? Optional.of("its frames cannot be aborted, and in linear time could hold up its node's sporadic ones")
                : Optional.empty();
    }

    /**
     * In a queue that cannot be reordered, an alarm waits behind its node's soft frame, which is gone by the next
     * scheduled frame.
     */
    private long behindSoftNs(StreamDemand alarm, List<ScheduledFrame> frames, long busyNs) {
        List<StreamDemand> own =
                demands.stream().filter(demand -> demand.node() == alarm.node()).toList();
        if (bus.abortable() || frames.isEmpty()) {
            return 0;
        }
        long longestNs = 0;
        long lastNs = frames.get(frames.size() - 1).offerNs() - bus.cycleNs();
        for (ScheduledFrame frame : frames) {
            longestNs = Math.max(longestNs, frame.offerNs() - lastNs);
            lastNs = frame.offerNs();
        }
        long waitNs = own.stream().allMatch(StreamDemand::isHard) ? 0 : longestNs;
        long bursts = 1 + (own.stream().filter(StreamDemand::isSporadic).count() - 1) / BusParameters.SPORADIC_BURST;
        return bursts * waitNs + (bursts - 1) * (bus.hostLatencyNs() + busyNs);
    }

    /** A node with no clock cannot count instances, so its triggers are streams of its own period, from two nodes. */
    private void addReflex(int stream, List<ScheduledFrame> frames, long busyNs) {
        StreamDemand demand = demands.get(stream);
        long periodNs = demand.intervalNs();
        long phaseNs = demand.hasPhase() ? demand.phaseNs() : 0;
        List<Integer> candidates = IntStream.range(0, frames.size())
                .filter(i -> frames.get(i).stream() != TimeSlot.NO_STREAM
                        && frames.get(i).nominalNs() < periodNs)
                .filter(i -> demands.get(frames.get(i).stream()).intervalNs() == periodNs
                        && demands.get(frames.get(i).stream()).fastPeriodNs() == 0)
                .boxed()
                .sorted(Comparator.comparingLong(
                        i -> Math.floorMod(phaseNs - frames.get(i).nominalNs() - 1, periodNs)))
                .toList();
        if (candidates.stream().map(i -> frames.get(i).node()).distinct().count() < 2 || demand.fastPeriodNs() > 0) {
            refused.put(
                    demand,
                    "its node has no clock, so it needs two triggers: streams of its own period from two nodes that have one");
            return;
        }
        ScheduledFrame first = frames.get(candidates.get(0));
        worstCasesNs[stream] = bus.hostLatencyNs() + busyNs;
        reactions.add(new Reaction(candidates.get(0), 0, timeSlots.size()));
        candidates.stream()
                .filter(i -> frames.get(i).node() != first.node())
                .reduce((earlier, soonerAfter) -> soonerAfter)
                .ifPresent(second -> reactions.add(new Reaction(second, 0, timeSlots.size())));
        for (int i = 0; i < frames.size(); i++) {
            if (frames.get(i).stream() == first.stream()) {
                TimeSlot trigger = timeSlots.get(i);
                long atNs = trigger.startNs();
                requireDistinct(demand, trigger.endNs() + worstCasesNs[stream] - trigger.earliestNs());
                timeSlots.add(new TimeSlot(
                        TimeSlot.Use.REFLEX,
                        stream,
                        demand.node(),
                        atNs,
                        atNs,
                        atNs,
                        trigger.endNs() + worstCasesNs[stream]));
            }
        }
    }

    /** Others tell a stream's instances apart by their time, so the spans in which those can come must not overlap. */
    private void requireDistinct(StreamDemand demand, long spanNs) {
        if (spanNs + analysis.skewNs() > demand.intervalNs()) {
            refused.put(
                    demand,
                    "with clocks up to %s apart, its frames could be taken for each other's; it needs a period of at least %s"
                            .formatted(Units.time(analysis.skewNs()), Units.time(spanNs + analysis.skewNs())));
        }
    }

    private boolean isReflex(StreamDemand demand) {
        return demand.isPeriodic() && !hasClock.test(demand.node());
    }
}
