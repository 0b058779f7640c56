package dev.cantus.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What a C program gets from this kernel: the lateness of a tick, in microseconds.
 *
 * @param median null if it could not run, and then the name says why
 */
record Cyclictest(
        String name, @Nullable Double median, @Nullable Double p99, String details) {
    private static final Pattern SAMPLE = Pattern.compile("(?m)^\\s*0:\\s*\\d+:\\s*(\\d+)$");

    static Cyclictest run(Path scratch, Duration tick, Duration length) throws InterruptedException {
        List<String> command = List.of(
                "cyclictest",
                "--priority=80",
                "--mlockall",
                "--nsecs",
                "--verbose",
                "--interval=" + tick.toNanos() / 1000,
                "--loops=" + length.dividedBy(tick));
        try (ChildProcess child = new ChildProcess(scratch, command)) {
            Histogram lateness = new Histogram(3);
            SAMPLE.matcher(child.output())
                    .results()
                    .forEach(sample -> lateness.recordValue(Long.parseLong(sample.group(1))));
            if (lateness.getTotalCount() == 0) {
                throw new IOException("it printed no sample");
            }
            return new Cyclictest(
                    "cyclictest",
                    lateness.getValueAtPercentile(50) / 1e3,
                    lateness.getValueAtPercentile(99) / 1e3,
                    "cyclictest had p99.9 %s and at most %s"
                            .formatted(
                                    Figure.number(lateness.getValueAtPercentile(99.9) / 1e3),
                                    Figure.number(lateness.getMaxValue() / 1e3)));
        } catch (IOException e) {
            return new Cyclictest(
                    "cyclictest did not run",
                    null,
                    null,
                    "cyclictest needs the package rt-tests, and the right to a real-time priority");
        }
    }
}
