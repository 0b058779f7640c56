package dev.cantus.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.support.json.JsonReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The figures that need a real gateway. Each probe gets a fresh one, in a JVM of its own. */
final class GatewayBenchmarks {
    // Each baseline ticks as often as its probe, since a core that has slept for longer wakes more slowly.
    private static final Duration TRIGGER_CYCLE = Duration.ofMillis(2);
    private static final Duration HANDLER_CYCLE = Duration.ofMillis(10);

    private final Path scratch;
    private final Duration length;
    private @Nullable Cyclictest cyclictest;

    /** The length is that of a measurement of lateness; the others take less. */
    GatewayBenchmarks(Path scratch, Duration length) {
        this.scratch = scratch;
        this.length = length;
    }

    /** A thread that spins has nothing in common with one that sleeps, so each is set beside its own kind. */
    List<Figure> trigger() throws IOException, InterruptedException {
        Cyclictest baseline = cyclictest();
        Results trigger = probe("trigger", length);
        Results sleeping = probe("sleeping", length.dividedBy(2));
        Results executor = probe("executor", length.dividedBy(2));
        return List.of(
                Figure.of("trigger lateness, median", "us", trigger.get("median"))
                        .with(trigger.words("p99", "p99.9", "max") + "; the shipped waiting spins before each timer"),
                Figure.of("trigger lateness, median, waiting = sleep", "us", sleeping.get("median"))
                        .beside(baseline.name(), baseline.median())
                        .with(sleeping.words("p99", "p99.9", "max") + "; " + baseline.details()),
                Figure.of("the same, beside Java's own", "us", sleeping.get("median"))
                        .beside("ScheduledExecutorService", executor.get("median"))
                        .with("that had " + executor.words("p99", "p99.9", "max")),
                Figure.of("trigger drift", "us", trigger.get("drift"))
                        .beside("ScheduledExecutorService", executor.get("drift"))
                        .atMost(10));
    }

    List<Figure> handler() throws IOException, InterruptedException {
        Cyclictest baseline = Cyclictest.run(scratch, HANDLER_CYCLE, length);
        Results handler = probe("handler", length);
        return List.of(
                Figure.of("deadline to handler, median, priority = 80, CAN FD", "us", handler.get("median"))
                        .beside(baseline.name(), baseline.median())
                        .atMostTimes(3)
                        .with(handler.words("p99.9", "max") + ", beside an event of 16 MiB"),
                Figure.of("deadline to handler, p99, priority = 80, CAN FD", "us", handler.get("p99"))
                        .beside(baseline.name(), baseline.p99())
                        .atMostTimes(3));
    }

    List<Figure> spinning() throws IOException, InterruptedException {
        Double sleepersP99 = cyclictest().p99();
        Results spinning = probe("spinning", length);
        Results bare = probe("bare-spinning", length.dividedBy(2));
        Figure figure = Figure.of("trigger lateness, p99, waiting = spin, beside garbage", "us", spinning.get("p99"))
                .beside("a bare spinning loop", bare.get("p99"))
                .with(spinning.words("median", "p99.9", "max", "longest pause")
                        + "; the target is half of cyclictest's p99");
        return List.of(sleepersP99 == null ? figure : figure.atMost(sleepersP99 / 2));
    }

    List<Figure> allocation() throws IOException, InterruptedException {
        Results bytes = probe("allocation", length.dividedBy(3));
        return List.of(
                Figure.of(
                                "allocation on the bus thread",
                                "bytes a frame",
                                bytes.get("bus thread") / bytes.get("frames"))
                        .atMost(0)
                        .with(bytes.words("frames")),
                Figure.of("allocation in publish", "bytes a call", bytes.get("publish") / bytes.get("calls"))
                        .atMost(0)
                        .with(bytes.words("calls")),
                Figure.of(
                                "allocation in typed publish, beyond the record",
                                "bytes a call",
                                bytes.get("typed publish") / bytes.get("typed calls"))
                        .atMost(0)
                        .with(bytes.words("typed calls")));
    }

    List<Figure> delivery() throws IOException, InterruptedException {
        Results rates = probe("delivery", length.dividedBy(2));
        Figure local = Figure.of("publish to a local handler", "events a second", rates.get("local"));
        return List.of(
                local.beside("EventAdmin as shipped", rates.get("event admin"))
                        .atLeastTimes(5)
                        .with(rates.words("over the bus") + ", which the wire limits"),
                local.beside("EventAdmin with no timeout", rates.get("untimed event admin"))
                        .atLeastTimes(5));
    }

    List<Figure> cpu() throws IOException, InterruptedException {
        Results shares = probe("cpu", length.dividedBy(2));
        return List.of(Figure.of("cpu of a node on a full bus", "% of a core", shares.get("node"))
                .beside("a bare loop", shares.get("bare"))
                .atMostTimes(1.5)
                .with(shares.words("frames a second")));
    }

    List<Figure> soak(Duration time) throws IOException, InterruptedException {
        Results soak = probe("soak", time);
        BiFunction<String, String, Figure> late =
                (what, unit) -> Figure.of("soak: " + what + " in the last quarter", unit, soak.get(what + " late"))
                        .beside("the second quarter", soak.get(what + " early"));
        return List.of(
                late.apply("heap", "MB").atMostTimes(1.05).with(soak.words("steps", "cycles")),
                late.apply("threads", "threads").atMostTimes(1.1),
                late.apply("descriptors", "descriptors").atMostTimes(1.02));
    }

    private Cyclictest cyclictest() throws InterruptedException {
        cyclictest = cyclictest != null ? cyclictest : Cyclictest.run(scratch, TRIGGER_CYCLE, length);
        return cyclictest;
    }

    private Results probe(String name, Duration time) throws IOException, InterruptedException {
        try (ChildProcess child = ChildProcess.cantus(
                scratch,
                ChildProcess.installation(),
                "probe",
                name,
                "" + time.toMillis(),
                "--home",
                Files.createTempDirectory(scratch, name).toString())) {
            return new Results(JsonReader.object(child.output().getBytes(UTF_8)));
        }
    }

    private record Results(Map<String, Object> figures) {
        double get(String name) {
            return (Double) requireNonNull(figures.get(name), name);
        }

        String words(String... names) {
            return Stream.of(names)
                    .map(name -> name + " " + Figure.number(get(name)))
                    .collect(Collectors.joining(", "));
        }
    }
}
