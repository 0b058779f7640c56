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
    private final Round round;
    private final List<Link> links = new ArrayList<>();
    private final Map<Wish, String> refused = new LinkedHashMap<>();

    /** Places the periodic wishes of the nodes that have a clock. */
    VirtualSchedule(BusParameters bus, ChainSettings settings, List<Wish> wishes, IntPredicate hasClock, long gapNs) {
        this.bus = bus;
        this.settings = settings;
        this.round = new Round(bus.cycleNs());
        IntStream.range(0, wishes.size())
                .boxed()
                .filter(i -> wishes.get(i).isPeriodic()
                        && hasClock.test(wishes.get(i).node()))
                .sorted(Comparator.comparing(wishes::get, Layout.HARDEST_FIRST))
                .forEach(i -> place(i, wishes.get(i), gapNs));
        if (settings.start() == null) {
            wishes.stream()
                    .filter(wish -> hasClock.test(wish.node()) && (wish.isPeriodic() || !bus.abortable()))
                    .collect(Collectors.groupingBy(Wish::node, TreeMap::new, Collectors.toList()))
                    .forEach((node, own) -> mark(node, own, gapNs));
        }
        links.sort(Comparator.comparingLong(Link::nominalNs));
    }

    Map<Wish, String> refused() {
        return refused;
    }

    /** Returns the links in their order, each with the times at which it is offered. */
    List<Link> links() {
        // Long enough for the frame before to be on the wire, though its host and its clock are both late.
        long behindNs = 2 * (bus.hostLatencyNs() + bus.driftNs()) + bus.timing().bitsNs(1);
        List<Link> timed = new ArrayList<>();
        for (Link link : links) {
            Link before = timed.isEmpty() ? null : timed.get(timed.size() - 1);
            long gapNs =
                    before == null || !before.canTrigger() ? Long.MAX_VALUE : link.nominalNs() - before.nominalEndNs();
            long preFireNs = settings.preFire().toNanos();
            // In circular time, a frame that has no other to wait behind would only move the whole round.
            boolean preFired = settings.start() != null || gapNs < preFireNs;
            long offerNs =
                    Math.max(before == null ? 0 : before.offerNs() + 1, link.nominalNs() - (preFired ? preFireNs : 0));
            boolean shifts = settings.shiftLeft() && before != null && gapNs < before.frameNs();
            timed.add(link.offered(
                    shifts ? Math.min(offerNs, requireNonNull(before).offerNs() + behindNs) : offerNs, offerNs));
        }
        return timed;
    }

    private void place(int stream, Wish wish, long gapNs) {
        long frameNs = wish.frameNs(bus);
        long slackNs = Math.min(wish.deadlineNs(), wish.intervalNs() / SLACK_SHARE);
        Round.Placing placing = round.place(wish, frameNs + (wish.hasPhase() ? 0 : gapNs), slackNs)
                .orElse(null);
        if (placing == null) {
            refused.put(
                    wish,
                    "it needs %s every %s, and the round has no such room"
                            .formatted(Units.time(frameNs), Units.time(wish.intervalNs())));
            return;
        }
        for (int i = 0; i < placing.startsNs.length; i++) {
            long startNs = placing.startsNs[i];
            long pastNs = startNs - startNs % bus.cycleNs();
            long phaseNs = placing.phaseNs + i * wish.intervalNs() - pastNs;
            links.add(Link.at(wish.useOf(i), stream, wish.node(), frameNs, phaseNs, startNs - pastNs));
        }
    }

    /** Only a frame that comes once a round shows where the round is. A node that has none is given an empty one. */
    private void mark(int node, List<Wish> own, long gapNs) {
        if (own.stream().anyMatch(wish -> wish.isPeriodic() && wish.intervalNs() == bus.cycleNs())) {
            return;
        }
        long[] startsNs = round.takeEvenly(bus.cycleNs(), bus.frameNs(0) + 2 * gapNs, 0, bus.cycleNs());
        if (startsNs.length > 0) {
            long startNs = startsNs[0] + gapNs;
            links.add(Link.at(Slot.Use.REFERENCE, Slot.NO_STREAM, node, bus.frameNs(0), startNs, startNs));
        } else if (refused.isEmpty()) {
            refused.put(own.get(own.size() - 1), "the round has no room for its node's marker");
        }
    }
}
