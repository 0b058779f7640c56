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
 * A plan as bytes, for the bus and for a gateway's store. The fields are those of {@link Plan} and its parts, in their
 * order, after the format's version. A time is in nanoseconds; one of a slot has a round added, so that it is positive.
 */
public final class PlanCodec {
    public static final int FORMAT = 1;

    private static final int SLOT_ROUNDS = 64;
    private static final List<Slot.Use> USES =
            List.of(Slot.Use.REFERENCE, Slot.Use.DATA, Slot.Use.FAST, Slot.Use.REFLEX);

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
                plan.bookings(),
                booking -> out.number(booking.worstCaseNs())
                        .number(booking.fastPeriodNs())
                        .number(booking.redundant() ? 1 : 0));
        list(out, plan.slots(), slot -> {
            out.number(USES.indexOf(slot.use())).number(slot.stream() + 1).number(slot.node());
            LongStream.of(slot.releaseNs(), slot.earliestNs(), slot.startNs(), slot.endNs())
                    .forEach(ns -> out.number(ns + roundNs));
        });
        list(out, plan.openings(), opening -> out.number(opening.fromNs()).number(opening.untilNs()));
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
                in.list(() -> new Booking(in.number(), in.number(), in.integer() == 1)),
                in.list(() -> slot(in, bus.cycleNs())),
                in.list(() -> new Opening(in.number(), in.number())),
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
                plan.bookings(),
                plan.slots(),
                plan.openings(),
                plan.skewNs(),
                plan.chain(),
                List.of())));
        return (int) crc.getValue();
    }

    private static Slot slot(WireReader in, long roundNs) {
        int use = in.integer();
        require(use < USES.size(), "a slot has an unknown use");
        return new Slot(
                USES.get(use),
                in.integer() - 1,
                in.integer(),
                in.number() - roundNs,
                in.number() - roundNs,
                in.number() - roundNs,
                in.number() - roundNs);
    }

    private static Chain chain(WireReader in) {
        return new Chain(
                in.list(() -> new Reaction(in.integer() - 1, in.number(), in.integer())),
                in.integer() - 1,
                in.integer() == 1);
    }

    private static void check(Plan plan) {
        int streams = plan.roster().streams().size();
        int slots = plan.slots().size();
        require(
                plan.bookings().size() == streams && plan.roster().nodes().size() <= Identifier.NODES,
                "the roster is not whole");
        require(plan.members() <= plan.roster().nodes().size() && slots <= 2 * Periods.MAX_SLOTS, "they are too large");
        for (Slot slot : plan.slots()) {
            require(
                    slot.stream() < streams && (slot.stream() == Slot.NO_STREAM) == (slot.use() == Slot.Use.REFERENCE),
                    "a slot has no stream");
            require(
                    slot.node() <= Slot.ANY_NODE
                            && slot.startNs() >= 0
                            && slot.startNs() < plan.roundNs()
                            && slot.endNs() < SLOT_ROUNDS * plan.roundNs(),
                    "a slot is outside the round");
        }
        Chain chain = plan.chain();
        if (chain != null) {
            require(
                    chain.start() < streams
                            && chain.reactions().stream()
                                    .allMatch(row -> row.trigger() < slots && row.action() < slots),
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
