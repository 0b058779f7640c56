package dev.cantus.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The time and memory of whole commands, at ten times a usual input beside that input. What a trivial input costs is taken off both. */
record ScalingBenchmark(Path scratch) {
    private static final int TEN = 10;

    /** Two runs differ by about so much, so no baseline counts as less. */
    private static final double NOISE_S = 0.1;

    private static final double NOISE_MB = 5;

    @FunctionalInterface
    private interface Input {
        /** Returns the arguments for so many times the usual input, and for 0 a trivial one. */
        List<String> times(int size) throws IOException;
    }

    List<Figure> run() throws IOException, InterruptedException {
        String cell = write("cell.yaml", SimulationBenchmarks.network(40, 1));
        String dbc = write(
                "engine.dbc",
                "BU_: A\nBO_ 256 Engine: 8 A\n"
                        + IntStream.range(0, 8)
                                .mapToObj(i -> " SG_ S%d : %d|8@1+ (0.5,-40) [0|0] \"\" A\n".formatted(i, 8 * i))
                                .collect(Collectors.joining()));
        List<Figure> figures = new ArrayList<>();
        compare(
                "500 streams",
                size -> List.of(
                        "analyze",
                        write(
                                size + ".yaml",
                                SimulationBenchmarks.network(Math.max(1, 50 * size), Math.max(1, 3 * size)))),
                figures);
        compare("1000 s", size -> List.of("simulate", cell, "--seconds", "" + Math.max(1, 100 * size)), figures);
        compare("a million frames", size -> List.of("decode", dbc, log(Math.max(1, 100_000 * size))), figures);
        return figures;
    }

    private void compare(String large, Input input, List<Figure> figures) throws IOException, InterruptedException {
        double[] least = cost(input.times(0));
        double[] usual = cost(input.times(1));
        List<String> tenfold = input.times(TEN);
        double[] cost = cost(tenfold);
        String name = tenfold.get(0) + " of " + large;
        figures.add(Figure.of(name + ", time", "s", cost[0] - least[0])
                .beside("a tenth of that", Math.max(NOISE_S, usual[0] - least[0]))
                .atMostTimes(TEN));
        figures.add(Figure.of(name + ", memory", "MB", cost[1] - least[1])
                .beside("a tenth of that", Math.max(NOISE_MB, usual[1] - least[1]))
                .atMostTimes(TEN));
    }

    private double[] cost(List<String> arguments) throws IOException, InterruptedException {
        try (ChildProcess command =
                ChildProcess.cantus(scratch, ChildProcess.installation(), arguments.toArray(String[]::new))) {
            double peakMb = command.awaitPeakMb();
            return new double[] {command.seconds(), peakMb};
        }
    }

    private String log(int frames) throws IOException {
        Random random = new Random(1);
        Iterable<String> lines = () -> IntStream.range(0, frames)
                .mapToObj(i -> "(" + i + ".000000) can0 100#" + HexFormat.of().toHexDigits(random.nextLong()))
                .iterator();
        return Files.write(scratch.resolve(frames + ".log"), lines).toString();
    }

    private String write(String name, String text) throws IOException {
        return Files.writeString(scratch.resolve(name), text).toString();
    }
}
