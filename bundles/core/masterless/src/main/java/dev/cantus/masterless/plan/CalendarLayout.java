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
 * Lays out a round of slots, as Kaiser, Brudna and Mitidieri do in section 3.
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
    private final List<Wish> wishes;
    private final Round round;
    private final long intervalNs;
    private final long gapNs;
    private final List<Slot> slots = new ArrayList<>();
    private final long[] worstCasesNs;
    private final Map<Wish, String> refused = new LinkedHashMap<>();
    private final Map<String, Round.Placing> firstPublishers = new HashMap<>();

    private CalendarLayout(BusParameters bus, List<Wish> wishes) {
        this.bus = bus;
        this.wishes = wishes;
        this.round = new Round(bus.cycleNs());
        this.worstCasesNs = new long[wishes.size()];
        long longestNs = Math.max(USUAL_INTERVAL_NS, 10 * busyNs(bus.frameNs(Long.BYTES)));
        this.intervalNs = Periods.divisorsUpTo(bus.cycleNs(), longestNs).stream()
                .findFirst()
                .filter(ns -> ns >= longestNs / 4)
                .orElse(bus.cycleNs());
        // An adapter that cannot abort may not stamp its frames either, and then its host does, late.
        this.gapNs = BusParameters.driftNs(INTERVALS_COASTED * intervalNs - 1)
                + bus.timing().bitsNs(TIMESTAMP_BITS)
                + (bus.abortable() ? 0 : bus.hostLatencyNs());
    }

    static Layout of(BusParameters bus, List<Wish> wishes) {
        return new CalendarLayout(bus, wishes).lay();
    }

    private Layout lay() {
        long lengthNs = lengthNs(bus.frameNs(Long.BYTES));
        if (lengthNs > intervalNs) {
            wishes.forEach(wish -> refused.put(
                    wish,
                    "the round is shorter than the slot of the time reference, which takes " + Units.time(lengthNs)));
            return Layout.refusing(refused);
        }
        for (long startNs : round.takeEvenly(intervalNs, lengthNs, intervalNs - lengthNs, 0)) {
            slots.add(new Slot(
                    Slot.Use.REFERENCE, Slot.NO_STREAM, Slot.ANY_NODE, startNs, startNs, startNs, startNs + lengthNs));
        }
        indices(Wish::isPeriodic, Layout.HARDEST_FIRST).forEach(this::placePeriodic);
        indices(Wish::isSporadic, Comparator.comparingLong(Wish::deadlineNs)).forEach(this::placeSporadic);
        slots.sort(Comparator.comparingLong(Slot::startNs));
        List<Opening> openings = bus.abortable()
                ? List.of()
                : Opening.between(slots, Slot::startNs, bus, Layout.contenders(wishes), gapNs);
        Layout.refuseIfShut(bus, openings, wishes, refused);
        return new Layout(slots, Arrays.stream(worstCasesNs).boxed().toList(), openings, gapNs, null, refused);
    }

    private Stream<Integer> indices(Predicate<Wish> kind, Comparator<Wish> order) {
        return IntStream.range(0, wishes.size())
                .boxed()
                .filter(i -> kind.test(wishes.get(i)))
                .sorted(Comparator.comparing(wishes::get, order));
    }

    private void placePeriodic(int stream) {
        Wish wish = wishes.get(stream);
        long lengthNs = lengthNs(wish.frameNs(bus));
        if (lengthNs > wish.deadlineNs()) {
            refused.put(wish, tooLong(lengthNs));
            return;
        }
        long leadNs = Layout.leadNs(bus, (wish.deadlineNs() - lengthNs) / 2);
        long slackNs = wish.deadlineNs() - lengthNs - leadNs;
        Round.Placing first =
                wish.redundant() ? firstPublishers.get(wish.asked().subject()) : null;
        Round.Placing placing = first == null
                ? round.place(wish, lengthNs, slackNs).orElse(null)
                : new Round.Placing(
                        first.phaseNs, round.takeAfterEach(wish.intervalNs(), lengthNs, first.phaseNs, slackNs));
        if (placing == null || placing.startsNs.length == 0) {
            refused.put(wish, noRoom(lengthNs, wish.intervalNs()));
            return;
        }
        firstPublishers.putIfAbsent(wish.asked().subject(), placing);
        for (int i = 0; i < placing.startsNs.length; i++) {
            long releaseNs = placing.phaseNs + i * wish.intervalNs() - leadNs;
            long startNs = placing.startsNs[i];
            add(wish.useOf(i), stream, releaseNs, first == null ? startNs : first.startsNs[i], startNs, lengthNs);
            worstCasesNs[stream] = Math.max(worstCasesNs[stream], startNs + lengthNs - releaseNs);
        }
    }

    /** An event that has just missed a slot takes the next. Slots come faster than events, so none waits for a second. */
    private void placeSporadic(int stream) {
        Wish wish = wishes.get(stream);
        long lengthNs = lengthNs(wish.frameNs(bus));
        long longestNs =
                Math.min(wish.deadlineNs() - lengthNs, wish.intervalNs() - bus.hostLatencyNs() - gapNs) - gapNs;
        if (longestNs < lengthNs) {
            refused.put(
                    wish,
                    "it may wait for a slot and then take one, and two slots of " + Units.time(lengthNs)
                            + " are too long for its times");
            return;
        }
        List<Long> periodsNs = Periods.divisorsUpTo(bus.cycleNs(), longestNs);
        for (long periodNs : periodsNs) {
            if (periodNs >= periodsNs.get(0) / 2
                    && addSporadic(stream, round.takeEvenly(periodNs, lengthNs, 0, periodNs), lengthNs)) {
                return;
            }
        }
        for (long periodNs : periodsNs.subList(0, Math.min(periodsNs.size(), SPORADIC_PERIODS_TRIED))) {
            if (addSporadic(stream, round.takeAfterEach(periodNs, lengthNs, 0, longestNs - periodNs), lengthNs)) {
                return;
            }
        }
        refused.put(wish, noRoom(lengthNs, Math.min(longestNs, bus.cycleNs())));
    }

    /** Returns whether there are any slots. */
    private boolean addSporadic(int stream, long[] startsNs, long lengthNs) {
        for (int i = 0; i < startsNs.length; i++) {
            long lastNs = i > 0 ? startsNs[i - 1] : startsNs[startsNs.length - 1] - bus.cycleNs();
            worstCasesNs[stream] = Math.max(worstCasesNs[stream], startsNs[i] - lastNs + lengthNs + gapNs);
            add(Slot.Use.DATA, stream, startsNs[i], startsNs[i], startsNs[i], lengthNs);
        }
        return startsNs.length > 0;
    }

    private void add(Slot.Use use, int stream, long releaseNs, long earliestNs, long startNs, long lengthNs) {
        long pastNs = startNs - startNs % bus.cycleNs();
        slots.add(new Slot(
                use,
                stream,
                wishes.get(stream).node(),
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
