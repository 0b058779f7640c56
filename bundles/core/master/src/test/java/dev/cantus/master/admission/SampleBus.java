package dev.cantus.master.admission;

import dev.cantus.can.BitTiming;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A bus that cannot abort, with 1 ms of host latency, and streams for it. */
public final class SampleBus {
    public static final long CYCLE_NS = 10_000_000;
    public static final BusParameters BUS =
            new BusParameters(BitTiming.classic(500_000), false, CYCLE_NS, 1_000_000, 0);
    public static final BusRules RULES = new BusRules(BUS, BusRules.NO_LIMIT);

    private SampleBus() {}

    public static Announcement periodic(String subject, int cycles) {
        return new Announcement(
                subject, new Terms.Periodic(8, cycles * CYCLE_NS, cycles * CYCLE_NS, Terms.Periodic.OPEN_PHASE, 0));
    }

    /** Admits streams of a node named a, which has number 0 beside b. */
    public static InitialTables admit(Announcement... streams) {
        return InitialTables.of(
                        RULES,
                        FallbackPolicy.POLICY,
                        7,
                        List.of("a", "b"),
                        Stream.of(streams)
                                .map(stream -> new InitialTables.WantedStream("a", stream))
                                .toList())
                .get();
    }

    public static Announcement[] everyCycle(int count) {
        return IntStream.range(0, count).mapToObj(i -> periodic("s" + i, 1)).toArray(Announcement[]::new);
    }
}
