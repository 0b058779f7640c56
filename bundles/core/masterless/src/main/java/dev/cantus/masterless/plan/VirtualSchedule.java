package dev.cantus.masterless.plan;

import static java.util.Objects.requireNonNull;

import dev.cantus.network.ChainSettings;
import dev.cantus.protocol.BusParameters;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Puts a chain's frames on the virtual time line: those with a phase at that phase, and the others a gap apart. */
final class VirtualSchedule {
    /** A frame may stray from its period by this share of it, where it cannot be placed evenly. */
    private static final int SLACK_SHARE = 4;

    private final BusParameters bus;
    private final ChainSettings settings;
    private final TimeSlotAllocator allocator;
    private final List<ScheduledFrame> frames = new ArrayList<>();
    private final Map<StreamDemand, String> refused = new LinkedHashMap<>();

    /** Places the periodic demands of the nodes that have a clock. */
    VirtualSchedule(
            BusParameters bus, ChainSettings settings, List<StreamDemand> demands, IntPredicate hasClock, long gapNs) {
        this.bus = bus;
        this.settings = settings;
        this.allocator = new TimeSlotAllocator(bus.cycleNs());
        IntStream.range(0, demands.size())
                .boxed()
                .filter(i -> demands.get(i).isPeriodic()
                        && hasClock.test(demands.get(i).node()))
                .sorted(Comparator.comparing(demands::get, Layout.HARDEST_FIRST))
                .forEach(i -> place(i, demands.get(i), gapNs));
        if (settings.start() == null) {
            demands.stream()
                    .filter(demand -> hasClock.test(demand.node()) && (demand.isPeriodic() || !bus.abortable()))
                    .collect(Collectors.groupingBy(StreamDemand::node, TreeMap::new, Collectors.toList()))
                    .forEach((node, own) -> mark(node, own, gapNs));
        }
        frames.sort(Comparator.comparingLong(ScheduledFrame::nominalNs));
    }

    Map<StreamDemand, String> refused() {
        return refused;
    }

    /** Returns the scheduled frames in their order, each with the times at which it is offered. */
    List<ScheduledFrame> frames() {
        // Long enough for the frame before to be on the wire, though its host and its clock are both late.
        long behindNs = 2 * (bus.hostLatencyNs() + bus.driftNs()) + bus.timing().bitsNs(1);
        List<ScheduledFrame> timed = new ArrayList<>();
        for (ScheduledFrame frame : frames) {
            ScheduledFrame before = timed.isEmpty() ? null : timed.get(timed.size() - 1);
            long gapNs =
                    before == null || !before.canTrigger() ? Long.MAX_VALUE : frame.nominalNs() - before.nominalEndNs();
            long preFireNs = settings.preFire().toNanos();
            // In circular time, a frame that has no other to wait behind would only move the whole round.
            boolean preFired = settings.start() != null || gapNs < preFireNs;
            long offerNs =
                    Math.max(before == null ? 0 : before.offerNs() + 1, frame.nominalNs() - (preFired ? preFireNs : 0));
            boolean shifts = settings.shiftLeft() && before != null && gapNs < before.frameNs();
            timed.add(frame.offered(
                    shifts ? Math.min(offerNs, requireNonNull(before).offerNs() + behindNs) : offerNs, offerNs));
        }
        return timed;
    }

    private void place(int stream, StreamDemand demand, long gapNs) {
        long frameNs = demand.frameNs(bus);
        long slackNs = Math.min(demand.deadlineNs(), demand.intervalNs() / SLACK_SHARE);
        TimeSlotAllocator.Placement placement = allocator
                .place(demand, frameNs + (demand.hasPhase() ? 0 : gapNs), slackNs)
                .orElse(null);
        if (placement == null) {
            refused.put(
                    demand,
                    "it needs %s every %s, and the round has no such room"
                            .formatted(Units.time(frameNs), Units.time(demand.intervalNs())));
            return;
        }
        for (int i = 0; i < placement.startsNs.length; i++) {
            long startNs = placement.startsNs[i];
            long pastNs = startNs - startNs % bus.cycleNs();
            long phaseNs = placement.phaseNs + i * demand.intervalNs() - pastNs;
            frames.add(ScheduledFrame.at(demand.useOf(i), stream, demand.node(), frameNs, phaseNs, startNs - pastNs));
        }
    }

    /** Only a frame that comes once a round shows where the round is. A node that has none is given an empty one. */
    private void mark(int node, List<StreamDemand> own, long gapNs) {
        if (own.stream().anyMatch(demand -> demand.isPeriodic() && demand.intervalNs() == bus.cycleNs())) {
            return;
        }
        long[] startsNs = allocator.takeEvenly(bus.cycleNs(), bus.frameNs(0) + 2 * gapNs, 0, bus.cycleNs());
        if (startsNs.length > 0) {
            long startNs = startsNs[0] + gapNs;
            frames.add(ScheduledFrame.at(
                    TimeSlot.Use.REFERENCE, TimeSlot.NO_STREAM, node, bus.frameNs(0), startNs, startNs));
        } else if (refused.isEmpty()) {
            refused.put(own.get(own.size() - 1), "the round has no room for its node's marker");
        }
    }
}
