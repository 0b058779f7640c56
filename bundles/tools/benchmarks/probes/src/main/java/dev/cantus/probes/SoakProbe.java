package dev.cantus.probes;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Handle;
import dev.cantus.api.PeriodicPublisher;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** A flooded bus whose policy and streams change without end. It compares the gateway in the second quarter and the last. */
record SoakProbe(ProbeBus probeBus) {
    private static final int SAMPLES = 40;
    private static final int STREAMS = 12;
    private static final int SUBJECTS = 50;
    private static final Duration CYCLE = Duration.ofMillis(10);
    private static final List<String> POLICIES = List.of("rm", "dm", "llf", "edf");

    Map<String, Double> run(Duration length) throws IOException, InterruptedException {
        EventChannels channels = probeBus.start(ProbeBus.wire(), Map.of(), CYCLE.toMillis() + "ms", "1ms");
        ProbeBus.flood(channels);
        channels.any("flood").subscribe(event -> {}, ProbeBus.IGNORED);
        Random random = new Random(1);
        Deque<Handle> handles = new ArrayDeque<>();
        Map<String, double[]> samples =
                Map.of("heap", new double[SAMPLES], "threads", new double[SAMPLES], "descriptors", new double[SAMPLES]);
        long startNs = System.nanoTime();
        long steps = 0;
        for (int sample = 0; sample < SAMPLES; sample++) {
            for (long endNs = startNs + length.toNanos() / SAMPLES * (sample + 1); System.nanoTime() < endNs; steps++) {
                step(channels, "stream/" + steps % SUBJECTS, handles, random);
            }
            System.gc();
            requireNonNull(samples.get("heap"))[sample] =
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
            requireNonNull(samples.get("threads"))[sample] =
                    ManagementFactory.getThreadMXBean().getThreadCount();
            try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
                requireNonNull(samples.get("descriptors"))[sample] = (double) descriptors.count();
            }
        }
        Map<String, Double> figures = new HashMap<>(Map.of("steps", (double) steps, "cycles", (double)
                probeBus.bus().facade().cyclesSeen()));
        samples.forEach((name, values) -> {
            figures.put(
                    name + " early",
                    Arrays.stream(values, SAMPLES / 4, SAMPLES / 2).average().orElseThrow());
            figures.put(
                    name + " late",
                    Arrays.stream(values, SAMPLES - SAMPLES / 4, SAMPLES)
                            .average()
                            .orElseThrow());
        });
        return figures;
    }

    /** Adds a stream with a subscriber, retimes it, swaps the policy, and takes the oldest stream away. */
    private void step(EventChannels channels, String subject, Deque<Handle> handles, Random random)
            throws InterruptedException {
        PeriodicPublisher publisher = ProbeBus.sampling(channels, subject, CYCLE.multipliedBy(1 + random.nextInt(10)));
        handles.add(publisher);
        handles.add(channels.any(subject).subscribe(event -> {}, ProbeBus.IGNORED));
        Duration period = CYCLE.multipliedBy(1 + random.nextInt(10));
        publisher.change(period, period).join();
        probeBus.bus().usePolicy(POLICIES.get(random.nextInt(POLICIES.size()))).ifPresent(why -> {
            throw new IllegalStateException("a swap was refused: " + why);
        });
        while (handles.size() > 2 * STREAMS) {
            handles.remove().close();
        }
    }
}
