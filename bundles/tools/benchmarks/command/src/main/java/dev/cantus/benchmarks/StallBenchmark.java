package dev.cantus.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.support.json.JsonReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The share of periodic deadlines that are met while the whole gateway is stopped again and again, with second chances and
 * without. It runs {@code cantus demo}, so the master, the publishers and the subscriber all stall together.
 */
record StallBenchmark(Path scratch) {
    private static final int STALLS = 30;
    private static final int SECONDS = 20;
    private static final int STREAMS = 20;
    private static final long TOLERANT_US = 50_000;

    private record Tally(double due, double missed) {
        double percentMet() {
            return 100 * (1 - missed / due);
        }

        String words() {
            return Math.round(missed) + " of " + Math.round(due) + " missed";
        }
    }

    List<Figure> run() throws IOException, InterruptedException {
        Path file = Files.writeString(scratch.resolve("stalls.yaml"), SimulationBenchmarks.network(STREAMS, 1));
        List<?> with = channels(file, true);
        List<?> without = channels(file, false);
        return List.of(
                figure(
                        "deadlines of 50 ms or more met, in 30 stalls of 15 ms",
                        tally(with, TOLERANT_US),
                        tally(without, TOLERANT_US)),
                figure("the same, with those of 10 ms and 20 ms", tally(with, 0), tally(without, 0)));
    }

    private static Figure figure(String name, Tally with, Tally without) {
        return Figure.of(name, "%", with.percentMet())
                .beside("no second chance", without.percentMet())
                .with(with.words() + ", and with no second chance " + without.words());
    }

    private List<?> channels(Path file, boolean recovery) throws IOException, InterruptedException {
        String options = System.getenv().getOrDefault("CANTUS_JAVA_OPTS", "") + " -Dcantus.recovery=" + recovery;
        try (ChildProcess demo = new ChildProcess(
                scratch,
                List.of(
                        "env",
                        "CANTUS_JAVA_OPTS=" + options,
                        ChildProcess.installation().resolve("bin/cantus").toString(),
                        "demo",
                        file.toString(),
                        "--seconds",
                        "" + SECONDS,
                        "--json"))) {
            demo.awaitErr(" cycles: delivered");
            stall(demo.pid());
            return (List<?>) requireNonNull(
                    JsonReader.object(demo.output().getBytes(UTF_8)).get("channels"));
        }
    }

    /** Java cannot send these signals. The pause between the stalls is no multiple of the cycle. */
    private void stall(long pid) throws IOException, InterruptedException {
        String once = "sleep 0.4937; kill -STOP %d; sleep 0.015; kill -CONT %d\n".formatted(pid, pid);
        try (ChildProcess shell = new ChildProcess(scratch, List.of("sh", "-c", once.repeat(STALLS)))) {
            shell.output();
        }
    }

    private static Tally tally(List<?> channels, long leastDeadlineUs) {
        List<Map<?, ?>> counted = channels.stream()
                .<Map<?, ?>>map(Map.class::cast)
                .filter(channel -> number(channel, "deadline_us") >= leastDeadlineUs)
                .toList();
        double missed = counted.stream()
                .mapToDouble(channel -> number(channel, "missed"))
                .sum();
        return new Tally(
                missed
                        + counted.stream()
                                .mapToDouble(channel -> number(channel, "delivered"))
                                .sum(),
                missed);
    }

    private static double number(Map<?, ?> channel, String key) {
        return (Double) requireNonNull(channel.get(key), key);
    }
}
