package dev.cantus.simulator.campaign;

import dev.cantus.network.BusSettings;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The sum of many trials. Its methods are for any thread. */
public final class Campaign {
    private static final int FAILURES_KEPT = 50;

    private final Map<String, Long> faults = new TreeMap<>();
    private final Map<String, Long> situations = new TreeMap<>();
    private final NavigableSet<Outcome> failures =
            new TreeSet<>(Comparator.comparingLong(Outcome::seed).thenComparing(Outcome::timing));
    private final Map<String, Long> trials = new TreeMap<>();
    private long beyond;
    private long failed;

    /** Runs consecutive seeds under each of the timings, on every core, and tells the listener of the seeds done. */
    public static Campaign run(
            long firstSeed,
            long count,
            List<BusSettings.Timing> timings,
            List<SchedulingPolicy> policies,
            LongConsumer progress) {
        Campaign campaign = new Campaign();
        AtomicLong next = new AtomicLong();
        AtomicLong done = new AtomicLong();
        IntStream.range(0, Runtime.getRuntime().availableProcessors())
                .parallel()
                .forEach(worker -> {
                    for (long i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
                        for (BusSettings.Timing timing : timings) {
                            campaign.add(
                                    Trial.of(firstSeed + i, timing, policies).run());
                        }
                        progress.accept(done.incrementAndGet());
                    }
                });
        return campaign;
    }

    public synchronized void add(Outcome outcome) {
        outcome.faults().forEach((kind, times) -> faults.merge(kind, (long) times, Long::sum));
        outcome.situations().forEach(situation -> situations.merge(situation, 1L, Long::sum));
        beyond += outcome.beyond() ? 1 : 0;
        if (!outcome.passed()) {
            failed++;
            failures.add(outcome);
            if (failures.size() > FAILURES_KEPT) {
                failures.pollLast();
            }
        }
        trials.merge(outcome.timing().label(), 1L, Long::sum);
    }

    public synchronized long failed() {
        return failed;
    }

    public synchronized Map<String, Long> faults() {
        return new TreeMap<>(faults);
    }

    public synchronized Map<String, Long> situations() {
        return new TreeMap<>(situations);
    }

    public synchronized String text() {
        StringBuilder text = new StringBuilder();
        failures.forEach(failure -> failure.violations()
                .forEach((invariant, what) -> text.append("seed %d with --timing %s breaks '%s': %s\n"
                        .formatted(failure.seed(), failure.timing().label(), invariant.text(), what))));
        text.append("%s under %s timing, %s with faults beyond the hypothesis: %d failed.\n"
                .formatted(
                        Wording.count(seeds(), "seed"),
                        String.join(", ", trials.keySet()),
                        Wording.count(beyond, "trial"),
                        failed));
        return text.append(faults.entrySet().stream()
                        .map(fault -> fault.getKey() + " " + fault.getValue())
                        .collect(Collectors.joining(", ", "Dealt: ", ".\n")))
                .append(situations.isEmpty() ? "" : "\n" + table())
                .toString();
    }

    public synchronized Json json() {
        return new Json()
                .put("format", 1)
                .put("seeds", seeds())
                .put("trials", trials)
                .put("beyond_hypothesis", beyond)
                .put("failed", failed)
                .put("faults", faults)
                .put("situations", situations)
                .put(
                        "failures",
                        failures.stream()
                                .flatMap(failure -> failure.violations().entrySet().stream()
                                        .map(violation -> new Json()
                                                .put("seed", failure.seed())
                                                .put("timing", failure.timing().label())
                                                .put(
                                                        "invariant",
                                                        violation.getKey().text())
                                                .put("detail", violation.getValue())))
                                .toList());
    }

    private Table table() {
        Table table = new Table("situation", ">trials");
        situations.forEach(table::row);
        return table;
    }

    private long seeds() {
        return trials.values().stream().max(Long::compare).orElse(0L);
    }
}
