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

/** Turns a virtual schedule into slots and tables, as Fredriksson does in sections 4 and 5, and holds it to the deadlines. */
final class ChainLayout {
    private static final Comparator<Layout> BETTER = Comparator.<Layout>comparingInt(
                    layout -> layout.refused().size())
            .thenComparingLong(layout -> layout.openings().stream()
                    .mapToLong(opening -> opening.fromNs() - opening.untilNs())
                    .sum());

    private final BusParameters bus;
    private final ChainSettings settings;
    private final List<Wish> wishes;
    private final IntPredicate hasClock;
    private final ChainAnalysis analysis;
    private final boolean linear;
    private final long[] worstCasesNs;
    private final List<Slot> slots = new ArrayList<>();
    private final List<Reaction> reactions = new ArrayList<>();
    private final Map<Wish, String> refused = new LinkedHashMap<>();

    private ChainLayout(BusParameters bus, ChainSettings settings, List<Wish> wishes, IntPredicate hasClock) {
        this.bus = bus;
        this.settings = settings;
        this.wishes = wishes;
        this.hasClock = hasClock;
        this.linear = settings.start() != null;
        this.analysis = new ChainAnalysis(
                bus, wishes, wishes.stream().filter(this::isReflex).toList(), linear);
        this.worstCasesNs = new long[wishes.size()];
    }

    /**
     * Tries wide gaps first, in which no frame is in another's way, and then ever narrower ones. Where frames cannot be
     * aborted, it takes the gaps that leave the most to soft and bulk traffic.
     */
    static Layout of(BusParameters bus, ChainSettings settings, List<Wish> wishes, IntPredicate hasClock) {
        long wideNs = 2 * new ChainLayout(bus, settings, wishes, hasClock).analysis.skewNs();
        Layout best = null;
        for (long gapNs : new long[] {wideNs, wideNs / 2, wideNs / 4, wideNs / 8, 0}) {
            Layout layout = new ChainLayout(bus, settings, wishes, hasClock).lay(gapNs);
            if (layout.refused().isEmpty() && bus.abortable()) {
                return layout;
            }
            best = best == null || BETTER.compare(layout, best) <= 0 ? layout : best;
        }
        return requireNonNull(best);
    }

    private Layout lay(long gapNs) {
        int start = IntStream.range(0, wishes.size())
                .filter(i -> wishes.get(i).asked().subject().equals(settings.start()))
                .findFirst()
                .orElse(Slot.NO_STREAM);
        if (linear && start == Slot.NO_STREAM) {
            wishes.stream().filter(Wish::isPeriodic).forEach(wish -> refused.put(wish, "the chain's start is refused"));
        }
        VirtualSchedule schedule = new VirtualSchedule(bus, settings, wishes, hasClock, gapNs);
        refused.putAll(schedule.refused());
        List<Link> links = schedule.links();
        long busyNs = analysis.busyNs(links);
        if (busyNs == ChainAnalysis.UNBOUNDED && refused.isEmpty()) {
            shedLoad();
        }
        if (!refused.isEmpty()) {
            return Layout.refusing(refused);
        }
        addLinks(links, analysis.endsNs(links, busyNs));
        reactions.addAll(Triggers.of(links, bus, linear));
        List<Opening> openings = bus.abortable()
                ? List.of()
                : linear
                        ? Opening.inRun(slots, bus, Layout.contenders(wishes), analysis.skewNs())
                        : Opening.between(slots, Slot::earliestNs, bus, Layout.contenders(wishes), analysis.skewNs());
        for (int stream = 0; stream < wishes.size(); stream++) {
            addUnscheduled(stream, links, busyNs);
        }
        for (int stream = 0; stream < wishes.size(); stream++) {
            Wish wish = wishes.get(stream);
            if (wish.isHard() && worstCasesNs[stream] > wish.deadlineNs()) {
                refused.putIfAbsent(
                        wish,
                        "it may take " + Units.time(worstCasesNs[stream])
                                + ", so it needs a deadline of at least that");
            }
        }
        Layout.refuseIfShut(bus, openings, wishes, refused);
        return new Layout(
                slots,
                Arrays.stream(worstCasesNs).boxed().toList(),
                openings,
                analysis.skewNs(),
                new Chain(reactions, start, settings.followsSpeed()),
                refused);
    }

    /** Refuses the last tenth of the hard wishes, or the soft and bulk ones if there are no others. */
    private void shedLoad() {
        List<Wish> hard = wishes.stream().anyMatch(Wish::isHard)
                ? wishes.stream().filter(Wish::isHard).toList()
                : wishes;
        hard.subList(hard.size() * 9 / 10, hard.size())
                .forEach(wish -> refused.put(
                        wish, "with it the chain's gaps could not absorb its late hosts, alarms and retransmissions"));
    }

    private void addLinks(List<Link> links, long[] endsNs) {
        long[] spansNs = new long[wishes.size()];
        for (int i = 0; i < links.size(); i++) {
            Link link = links.get(i);
            if (link.stream() != Slot.NO_STREAM) {
                spansNs[link.stream()] =
                        Math.max(spansNs[link.stream()], endsNs[i] - Math.min(link.phaseNs(), link.earliestNs()));
            }
        }
        for (int i = 0; i < links.size(); i++) {
            Link link = links.get(i);
            long releaseNs = link.earliestNs();
            if (link.stream() != Slot.NO_STREAM) {
                Wish wish = wishes.get(link.stream());
                long spanNs = spansNs[link.stream()];
                releaseNs =
                        Math.min(link.phaseNs(), link.earliestNs()) - Layout.leadNs(bus, wish.deadlineNs() - spanNs);
                releaseNs = linear ? Math.max(0, releaseNs) : releaseNs;
                worstCasesNs[link.stream()] = Math.max(worstCasesNs[link.stream()], endsNs[i] - releaseNs);
                if (spanNs <= wish.deadlineNs()) {
                    requireDistinct(wish, spanNs);
                }
            }
            slots.add(new Slot(
                    link.use(), link.stream(), link.node(), releaseNs, link.earliestNs(), link.offerNs(), endsNs[i]));
        }
    }

    private void addUnscheduled(int stream, List<Link> links, long busyNs) {
        Wish wish = wishes.get(stream);
        if (wish.isHard() && !wish.isPeriodic()) {
            worstCasesNs[stream] = bus.hostLatencyNs() + busyNs + behindSoftNs(wish, links, busyNs);
        } else if (isReflex(wish)) {
            addReflex(stream, links, busyNs);
        } else if (!wish.isHard()) {
            whyNoGaps(wish, bus, settings, wishes, hasClock).ifPresent(why -> refused.put(wish, why));
        }
    }

    /** Returns why a soft or bulk stream cannot use the gaps, if it cannot. */
    static Optional<String> whyNoGaps(
            Wish wish, BusParameters bus, ChainSettings settings, List<Wish> wishes, IntPredicate hasClock) {
        if (!bus.abortable() && !hasClock.test(wish.node())) {
            return Optional.of(
                    "its frames cannot be aborted, and its node has no clock by which to keep them out of the way");
        }
        boolean delaysAlarm = !bus.abortable()
                && settings.start() != null
                && wishes.stream().anyMatch(other -> other.node() == wish.node() && other.isSporadic());
        return delaysAlarm
                ? Optional.of("its frames cannot be aborted, and in linear time could hold up its node's sporadic ones")
                : Optional.empty();
    }

    /** In a queue that cannot be reordered, an alarm waits behind its node's soft frame, which is gone by the next link. */
    private long behindSoftNs(Wish alarm, List<Link> links, long busyNs) {
        List<Wish> own =
                wishes.stream().filter(wish -> wish.node() == alarm.node()).toList();
        if (bus.abortable() || links.isEmpty()) {
            return 0;
        }
        long longestNs = 0;
        long lastNs = links.get(links.size() - 1).offerNs() - bus.cycleNs();
        for (Link link : links) {
            longestNs = Math.max(longestNs, link.offerNs() - lastNs);
            lastNs = link.offerNs();
        }
        long waitNs = own.stream().allMatch(Wish::isHard) ? 0 : longestNs;
        long bursts = 1 + (own.stream().filter(Wish::isSporadic).count() - 1) / BusParameters.SPORADIC_BURST;
        return bursts * waitNs + (bursts - 1) * (bus.hostLatencyNs() + busyNs);
    }

    /** A node with no clock cannot count instances, so its triggers are streams of its own period, from two nodes. */
    private void addReflex(int stream, List<Link> links, long busyNs) {
        Wish wish = wishes.get(stream);
        long periodNs = wish.intervalNs();
        long phaseNs = wish.hasPhase() ? wish.phaseNs() : 0;
        List<Integer> candidates = IntStream.range(0, links.size())
                .filter(i ->
                        links.get(i).stream() != Slot.NO_STREAM && links.get(i).nominalNs() < periodNs)
                .filter(i -> wishes.get(links.get(i).stream()).intervalNs() == periodNs
                        && wishes.get(links.get(i).stream()).fastPeriodNs() == 0)
                .boxed()
                .sorted(Comparator.comparingLong(
                        i -> Math.floorMod(phaseNs - links.get(i).nominalNs() - 1, periodNs)))
                .toList();
        if (candidates.stream().map(i -> links.get(i).node()).distinct().count() < 2 || wish.fastPeriodNs() > 0) {
            refused.put(
                    wish,
                    "its node has no clock, so it needs two triggers: streams of its own period from two nodes that have one");
            return;
        }
        Link first = links.get(candidates.get(0));
        worstCasesNs[stream] = bus.hostLatencyNs() + busyNs;
        reactions.add(new Reaction(candidates.get(0), 0, slots.size()));
        candidates.stream()
                .filter(i -> links.get(i).node() != first.node())
                .reduce((earlier, soonerAfter) -> soonerAfter)
                .ifPresent(second -> reactions.add(new Reaction(second, 0, slots.size())));
        for (int i = 0; i < links.size(); i++) {
            if (links.get(i).stream() == first.stream()) {
                Slot trigger = slots.get(i);
                long atNs = trigger.startNs();
                requireDistinct(wish, trigger.endNs() + worstCasesNs[stream] - trigger.earliestNs());
                slots.add(new Slot(
                        Slot.Use.REFLEX,
                        stream,
                        wish.node(),
                        atNs,
                        atNs,
                        atNs,
                        trigger.endNs() + worstCasesNs[stream]));
            }
        }
    }

    /** Others tell a stream's instances apart by their time, so the spans in which those can come must not overlap. */
    private void requireDistinct(Wish wish, long spanNs) {
        if (spanNs + analysis.skewNs() > wish.intervalNs()) {
            refused.put(
                    wish,
                    "with clocks up to %s apart, its frames could be taken for each other's; it needs a period of at least %s"
                            .formatted(Units.time(analysis.skewNs()), Units.time(spanNs + analysis.skewNs())));
        }
    }

    private boolean isReflex(Wish wish) {
        return wish.isPeriodic() && !hasClock.test(wish.node());
    }
}
