package dev.cantus.simulator.campaign;

import dev.cantus.management.text.Json;
import dev.cantus.management.text.Wording;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The sum of many trials. Its methods are for any thread. */
public final class Campaign {
    private static final int FAILURES_KEPT = 50;

    private final Map<String, Long> faults = new TreeMap<>();
    private final NavigableMap<Long, Map<Invariant, String>> failures = new TreeMap<>();
    private long seeds;
    private long beyond;
    private long failed;

    /** Runs the trials of consecutive seeds on every core, and tells the listener of the number done. */
    public static Campaign run(long firstSeed, long count, List<SchedulingPolicy> policies, LongConsumer progress) {
        Campaign campaign = new Campaign();
        AtomicLong next = new AtomicLong();
        IntStream.range(0, Runtime.getRuntime().availableProcessors())
                .parallel()
                .forEach(worker -> {
                    for (long i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
                        progress.accept(campaign.add(new Trial(firstSeed + i, policies).run()));
                    }
                });
        return campaign;
    }

    /** Returns how many trials it has now. */
    public synchronized long add(Outcome outcome) {
        outcome.faults().forEach((kind, times) -> faults.merge(kind, (long) times, Long::sum));
        beyond += outcome.beyond() ? 1 : 0;
        if (!outcome.passed()) {
            failed++;
            failures.put(outcome.seed(), outcome.violations());
            if (failures.size() > FAILURES_KEPT) {
                failures.pollLastEntry();
            }
        }
        return ++seeds;
    }

    public synchronized long failed() {
        return failed;
    }

    public synchronized Map<String, Long> faults() {
        return new TreeMap<>(faults);
    }

    public synchronized String text() {
        StringBuilder text = new StringBuilder();
        failures.forEach((seed, violations) -> violations.forEach(
                (invariant, what) -> text.append("seed %d breaks '%s': %s\n".formatted(seed, invariant.text(), what))));
        text.append("%s, %d with faults beyond the hypothesis: %d failed.\n"
                .formatted(Wording.count(seeds, "seed"), beyond, failed));
        return text.append(faults.entrySet().stream()
                        .map(fault -> fault.getKey() + " " + fault.getValue())
                        .collect(Collectors.joining(", ", "Dealt: ", ".\n")))
                .toString();
    }

    public synchronized Json json() {
        return new Json()
                .put("format", 1)
                .put("seeds", seeds)
                .put("beyond_hypothesis", beyond)
                .put("failed", failed)
                .put("faults", faults)
                .put(
                        "failures",
                        failures.entrySet().stream()
                                .flatMap(failure -> failure.getValue().entrySet().stream()
                                        .map(violation -> new Json()
                                                .put("seed", failure.getKey())
                                                .put(
                                                        "invariant",
                                                        violation.getKey().text())
                                                .put("detail", violation.getValue())))
                                .toList());
    }
}
