package dev.cantus.simulator;

import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Arithmetic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/** Chooses the elementary cycle for a file that names none. */
final class CycleChooser {
    /** Short enough for soft events to feel quick, and long enough for a trigger and a late host to cost little. */
    private static final long IDEAL_NS = 10_000_000;

    private static final long[] ROUND_MICROS = {
        500, 1_000, 2_000, 2_500, 4_000, 5_000, 10_000, 20_000, 25_000, 50_000, 100_000
    };

    private CycleChooser() {}

    /**
     * Returns the first cycle in which the whole network fits; failing that, the first in which the bus can run at all.
     * Cycles that keep every period as it is are tried first, and among them those nearest to 10 ms.
     */
    static long best(Network network, LongPredicate fits, LongPredicate runs) {
        List<Long> candidates = candidates(network);
        return candidates.stream()
                .filter(fits::test)
                .findFirst()
                .or(() -> candidates.stream().filter(runs::test).findFirst())
                .orElse(candidates.get(0));
    }

    private static List<Long> candidates(Network network) {
        long grainNs = 0;
        long shortestNs = Long.MAX_VALUE;
        for (ChannelSpec channel : network.channels()) {
            if (channel.terms(network.bus().bitTiming()) instanceof Terms.Periodic terms) {
                grainNs = LongStream.of(terms.periodNs(), terms.deadlineNs(), Math.max(0, terms.phaseNs()))
                        .reduce(grainNs, Arithmetic::gcd);
                shortestNs = Math.min(shortestNs, terms.deadlineNs());
            }
        }
        long commonNs = grainNs;
        long longestNs = shortestNs;
        long hardWindowNs = network.bus().hardWindow() == null
                ? 0
                : network.bus().hardWindow().toNanos();
        LongPredicate impossible = ns -> ns > longestNs || ns <= hardWindowNs;
        List<Long> all = LongStream.concat(
                        Arrays.stream(ROUND_MICROS).map(us -> us * 1000),
                        LongStream.of(commonNs, commonNs / 2, longestNs, 2 * hardWindowNs))
                .filter(ns -> ns % 1000 == 0 && ns >= BusParameters.MIN_CYCLE_NS && ns <= BusParameters.MAX_CYCLE_NS)
                .distinct()
                .boxed()
                .sorted(Comparator.<Long, Boolean>comparing(impossible::test)
                        .thenComparing(ns -> commonNs % ns != 0)
                        .thenComparingDouble(ns -> Math.abs(Math.log((double) ns / IDEAL_NS))))
                .toList();
        return all.stream()
                .filter(ns -> !impossible.test(ns) || impossible.test(all.get(0)))
                .toList();
    }
}
