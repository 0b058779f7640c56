package dev.cantus.cli;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.network.BusSettings;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import dev.cantus.support.thread.WaitStrategy;
import java.util.List;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What follows from the lateness of a host's wake-ups, in nanoseconds, for its bus. */
record Calibration(Histogram lateness, WaitStrategy waiting, BusSettings bus) {
    private static final double COVERED_PERCENT = 99.9;
    private static final double MARGIN = 1.25;

    /** A wake-up is followed by a pass, which the budget must cover too. */
    private static final long PASS_NS = 20_000;

    private static final List<Long> ROUND_TIMES_NS = LongStream.iterate(
                    10_000, ns -> ns <= BusParameters.MAX_CYCLE_NS, ns -> 10 * ns)
            .flatMap(ns -> LongStream.of(ns, 2 * ns, 5 * ns))
            .filter(ns -> ns <= BusParameters.MAX_CYCLE_NS)
            .boxed()
            .toList();

    long hostLatencyNs() {
        return budgetFor(lateness.getValueAtPercentile(COVERED_PERCENT));
    }

    /** Returns the shortest round cycle that carries a periodic and a sporadic stream, if one does. */
    @Nullable
    Long shortestCycleNs() {
        return ROUND_TIMES_NS.stream()
                .filter(ns -> ns >= BusParameters.MIN_CYCLE_NS && fits(ns))
                .findFirst()
                .orElse(null);
    }

    Json json() {
        return new Json()
                .put("format", 1)
                .put("waiting", waiting.label())
                .put("wake_ups", lateness.getTotalCount())
                .putMicros("median_us", lateness.getValueAtPercentile(50))
                .putMicros("p99_us", lateness.getValueAtPercentile(99))
                .putMicros("p999_us", lateness.getValueAtPercentile(COVERED_PERCENT))
                .putMicros("max_us", lateness.getMaxValue())
                .putMicros("host_latency_us", hostLatencyNs())
                .putMicros("shortest_cycle_us", shortestCycleNs())
                .putMicros("host_latency_for_all_us", budgetFor(lateness.getMaxValue()));
    }

    String text() {
        Long cycleNs = shortestCycleNs();
        long over = lateness.getTotalCount() - lateness.getCountBetweenValues(0, hostLatencyNs());
        return String.join(
                "\n",
                "Of %d wake-ups with waiting = %s, the median was %s late, 99%% within %s, 99.9%% within %s, and the worst %s."
                        .formatted(
                                lateness.getTotalCount(),
                                waiting.label(),
                                at(50),
                                at(99),
                                at(COVERED_PERCENT),
                                at(100)),
                "",
                "host-latency = " + hostLatencyNs() / 1000 + "us",
                cycleNs == null ? "# no cycle is long enough for that" : "cycle = " + cycleNs / 1000 + "us",
                "",
                "That is the shortest cycle for a periodic and a sporadic stream on " + Wording.bus(bus.bitTiming())
                        + ".",
                lateness.getMaxValue() > BusParameters.MAX_HOST_LATENCY_NS
                        ? "No host-latency covers the worst wake-up."
                        : over == 0
                                ? "It covers every wake-up that was measured."
                                : "It leaves %s over budget, which may cost deadlines; %s would cover all."
                                        .formatted(
                                                Wording.count(over, "wake-up"),
                                                Units.time(budgetFor(lateness.getMaxValue()))));
    }

    private String at(double percent) {
        return Units.time((lateness.getValueAtPercentile(percent) + 999) / 1000 * 1000);
    }

    private static long budgetFor(long latenessNs) {
        return ROUND_TIMES_NS.stream()
                .filter(ns -> ns >= MARGIN * (double) latenessNs + PASS_NS && ns <= BusParameters.MAX_HOST_LATENCY_NS)
                .findFirst()
                .orElse(BusParameters.MAX_HOST_LATENCY_NS);
    }

    private boolean fits(long cycleNs) {
        BusParameters parameters =
                new BusParameters(bus.bitTiming(), bus.abortable(), cycleNs, hostLatencyNs(), bus.errorsPerCycle());
        Terms periodic = new Terms.Periodic(Long.BYTES, cycleNs, cycleNs, Terms.Periodic.OPEN_PHASE, 0);
        Terms sporadic = new Terms.Sporadic(Long.BYTES, 10 * cycleNs, 3 * cycleNs);
        return InitialTables.fitsWhole(
                new BusRules(parameters, BusRules.NO_LIMIT),
                FallbackPolicy.POLICY,
                List.of("node"),
                List.of(
                        new InitialTables.WantedStream("node", new Announcement("periodic", periodic)),
                        new InitialTables.WantedStream("node", new Announcement("sporadic", sporadic))));
    }
}
