package dev.cantus.benchmarks;

import dev.cantus.network.text.BadInputException;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Spelling;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the benchmarks one after another. A target that is missed is a result, and no failure of the command. */
@Command(name = "bench")
public final class BenchCommand implements Callable<Integer> {
    private static final int FAILED = 2;
    private static final int MAX_SOAK_MINUTES = 7 * 24 * 60;

    @Option(
            names = "--quick",
            description = "Measure for less time, and leave out the handler and the scaling: about four minutes.")
    private boolean quick;

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "NAME",
            description =
                    "Some of stalls, handler, trigger, spinning, allocation, delivery, cpu, bulk, admission, simulation, start-up and scaling.")
    private List<String> only = new ArrayList<>();

    @Option(names = "--soak", paramLabel = "MINUTES", description = "Run the soak for so long, in place of the others.")
    private @Nullable Integer soakMinutes;

    @Option(names = "--json", description = "Print the figures as JSON.")
    private boolean json;

    @FunctionalInterface
    private interface Measurement {
        List<Figure> take() throws IOException, InterruptedException, BadInputException, RunnerException;
    }

    @Override
    public Integer call() throws IOException, InterruptedException, BadInputException, RunnerException {
        if (soakMinutes != null && (soakMinutes < 1 || soakMinutes > MAX_SOAK_MINUTES)) {
            throw new BadInputException("--soak " + soakMinutes, "it must be from 1 to " + MAX_SOAK_MINUTES);
        }
        Path scratch = Files.createTempDirectory("cantus-bench");
        List<Figure> figures = new ArrayList<>();
        try {
            for (Map.Entry<String, Measurement> measurement : chosen(scratch).entrySet()) {
                System.err.println("measuring: " + measurement.getKey());
                figures.addAll(measurement.getValue().take());
            }
        } catch (IOException | RunnerException e) {
            System.err.println("cantus: a measurement has failed: " + e.getMessage()
                    + (e.getCause() == null ? "" : " (" + e.getCause() + ")"));
            return FAILED;
        } finally {
            try (Stream<Path> files = Files.walk(scratch)) {
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
        System.out.print(json ? Json.write(figures.stream().map(Figure::json).toList()) + "\n" : Figure.text(figures));
        return 0;
    }

    private Map<String, Measurement> chosen(Path scratch) throws BadInputException {
        GatewayBenchmarks gateway = new GatewayBenchmarks(scratch, Duration.ofSeconds(quick ? 10 : 40));
        Integer minutes = soakMinutes;
        if (minutes != null) {
            return Map.of("soak", () -> gateway.soak(Duration.ofMinutes(minutes)));
        }
        Map<String, Measurement> all = new LinkedHashMap<>();
        all.put("stalls", () -> new StallBenchmark(scratch).run());
        all.put("handler", gateway::handler);
        all.put("trigger", gateway::trigger);
        all.put("spinning", gateway::spinning);
        all.put("allocation", gateway::allocation);
        all.put("delivery", gateway::delivery);
        all.put("cpu", gateway::cpu);
        all.put("bulk", SimulationBenchmarks::bulk);
        all.put("admission", () -> AdmissionBenchmark.run(Duration.ofSeconds(quick ? 3 : 8)));
        all.put("simulation", () -> SimulationBenchmarks.speed(quick ? 1200 : 3600));
        all.put("start-up", () -> new StartUpBenchmark(scratch).run(quick ? 3 : 7));
        all.put("scaling", () -> new ScalingBenchmark(scratch).run());
        for (String name : only) {
            if (!all.containsKey(name)) {
                throw new BadInputException("--only", Spelling.unknown("benchmark", name, all.keySet()));
            }
        }
        all.keySet()
                .removeIf(name ->
                        only.isEmpty() ? quick && List.of("handler", "scaling").contains(name) : !only.contains(name));
        return all;
    }
}
