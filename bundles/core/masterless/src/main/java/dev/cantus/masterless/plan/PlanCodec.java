package dev.cantus.masterless.plan;

import dev.cantus.can.BitTiming;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * A plan as bytes, for the bus and for a gateway's store. The fields are those of {@link Plan} and its
 * parts, in their order, after the format's version. A time is in nanoseconds; one of a time slot has a round added, so
 * that it is positive.
 */
public final class PlanCodec {
    public static final int FORMAT = 1;

    private static final int MAX_END_ROUNDS = 64;
    private static final List<TimeSlot.Use> USES =
            List.of(TimeSlot.Use.REFERENCE, TimeSlot.Use.DATA, TimeSlot.Use.FAST, TimeSlot.Use.REFLEX);

    private PlanCodec() {}

    public static byte[] encode(Plan plan) {
        BusParameters bus = plan.bus();
        long roundNs = plan.roundNs();
        WireWriter out = new WireWriter().number(FORMAT);
        out.number(bus.timing().bitrate()).number(bus.timing().dataBitrate()).number(bus.abortable() ? 1 : 0);
        out.number(roundNs).number(bus.hostLatencyNs()).number(bus.errorsPerCycle());
        out.roster(plan.roster()).number(plan.members());
        list(
                out,
                plan.reservations(),
                reservation -> out.number(reservation.worstCaseNs())
                        .number(reservation.fastPeriodNs())
                        .number(reservation.redundant() ? 1 : 0));
        list(out, plan.timeSlots(), timeSlot -> {
            out.number(USES.indexOf(timeSlot.use()))
                    .number(timeSlot.stream() + 1)
                    .number(timeSlot.node());
            LongStream.of(timeSlot.releaseNs(), timeSlot.earliestNs(), timeSlot.startNs(), timeSlot.endNs())
                    .forEach(ns -> out.number(ns + roundNs));
        });
        list(out, plan.softWindows(), window -> out.number(window.fromNs()).number(window.untilNs()));
        out.number(plan.skewNs());
        list(out, Stream.ofNullable(plan.chain()).toList(), chain -> {
            list(
                    out,
                    chain.reactions(),
                    row -> out.number(row.trigger() + 1).number(row.waitNs()).number(row.action()));
            out.number(chain.start() + 1).number(chain.followsSpeed() ? 1 : 0);
        });
        list(
                out,
                plan.refusals(),
                refusal -> out.text(refusal.subject()).text(refusal.publisher()).text(refusal.reason()));
        return out.toBytes();
    }

    /** Reads a plan, or throws IllegalArgumentException if the bytes are none that a node could play. */
    public static Plan decode(byte[] bytes) {
        WireReader in = new WireReader(bytes);
        int format = in.integer();
        require(format == FORMAT, "their format is " + format + ", and this Cantus reads " + FORMAT);
        BusParameters bus = new BusParameters(
                new BitTiming(in.integer(), in.integer()), in.integer() == 1, in.number(), in.number(), in.integer());
        Plan plan = new Plan(
                bus,
                in.roster(),
                in.integer(),
                in.list(() -> new StreamReservation(in.number(), in.number(), in.integer() == 1)),
                in.list(() -> timeSlot(in, bus.cycleNs())),
                in.list(() -> new SoftTrafficWindow(in.number(), in.number())),
                in.number(),
                in.list(() -> chain(in)).stream().findFirst().orElse(null),
                in.list(() -> new Plan.Refusal(in.text(), in.text(), in.text())));
        check(plan);
        return plan;
    }

    /** Returns a checksum, by which nodes see that their plans differ. */
    public static int digest(Plan plan) {
        CRC32 crc = new CRC32();
        // Reasons may be worded otherwise in another release, which must still count as the same plan.
        crc.update(encode(new Plan(
                plan.bus(),
                plan.roster(),
                plan.members(),
                plan.reservations(),
                plan.timeSlots(),
                plan.softWindows(),
                plan.skewNs(),
                plan.chain(),
                List.of())));
        return (int) crc.getValue();
    }

    private static TimeSlot timeSlot(WireReader in, long roundNs) {
        int use = in.integer();
        require(use < USES.size(), "a slot has an unknown use");
        return new TimeSlot(
                USES.get(use),
                in.integer() - 1,
                in.integer(),
                in.number() - roundNs,
                in.number() - roundNs,
                in.number() - roundNs,
                in.number() - roundNs);
    }

    private static ChainTables chain(WireReader in) {
        return new ChainTables(
                in.list(() -> new Reaction(in.integer() - 1, in.number(), in.integer())),
                in.integer() - 1,
                in.integer() == 1);
    }

    private static void check(Plan plan) {
        int streams = plan.roster().streams().size();
        int timeSlots = plan.timeSlots().size();
        require(
                plan.reservations().size() == streams && plan.roster().nodes().size() <= Identifier.NODES,
                "the roster is not whole");
        require(
                plan.members() <= plan.roster().nodes().size() && timeSlots <= 2 * PeriodFitter.MAX_TIME_SLOTS,
                "they are too large");
        for (TimeSlot timeSlot : plan.timeSlots()) {
            require(
                    timeSlot.stream() < streams
                            && (timeSlot.stream() == TimeSlot.NO_STREAM) == (timeSlot.use() == TimeSlot.Use.REFERENCE),
                    "a slot has no stream");
            require(
                    timeSlot.node() <= TimeSlot.ANY_NODE
                            && timeSlot.startNs() >= 0
                            && timeSlot.startNs() < plan.roundNs()
                            && timeSlot.endNs() < MAX_END_ROUNDS * plan.roundNs(),
                    "a slot is outside the round");
        }
        ChainTables chain = plan.chain();
        if (chain != null) {
            require(
                    chain.start() < streams
                            && chain.reactions().stream()
                                    .allMatch(row -> row.trigger() < timeSlots && row.action() < timeSlots),
                    "a row has no slot");
        }
    }

    private static <T> void list(WireWriter out, List<T> items, Consumer<T> item) {
        out.number(items.size());
        items.forEach(item);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException("the tables cannot be used: " + otherwise);
        }
    }
}
