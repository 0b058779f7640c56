package dev.cantus.cli.bench;

import dev.cantus.cli.gateway.Installation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The time and memory of whole commands, at ten times a usual input beside that input. */
record Scaling(Path scratch) {
    private static final int TEN = 10;

    List<Figure> run() throws IOException, InterruptedException {
        String cell = write("cell.yaml", InVirtualTime.network(40, 1));
        String dbc = write(
                "engine.dbc",
                "BU_: A\nBO_ 256 Engine: 8 A\n"
                        + IntStream.range(0, 8)
                                .mapToObj(i -> " SG_ S%d : %d|8@1+ (0.5,-40) [0|0] \"\" A\n".formatted(i, 8 * i))
                                .collect(Collectors.joining()));
        List<Figure> figures = new ArrayList<>();
        compare(
                "500 streams",
                List.of("analyze", write("50.yaml", InVirtualTime.network(50, 1))),
                List.of("analyze", write("500.yaml", InVirtualTime.network(500, TEN))),
                figures);
        compare(
                "1000 s",
                List.of("simulate", cell, "--seconds", "100"),
                List.of("simulate", cell, "--seconds", "1000"),
                figures);
        compare(
                "a million frames",
                List.of("decode", dbc, log(100_000)),
                List.of("decode", dbc, log(1_000_000)),
                figures);
        return figures;
    }

    private void compare(String large, List<String> usual, List<String> tenfold, List<Figure> figures)
            throws IOException, InterruptedException {
        double[] baseline = cost(usual);
        double[] cost = cost(tenfold);
        String name = usual.get(0) + " of " + large;
        figures.add(Figure.of(name + ", time", "s", cost[0])
                .beside("a tenth of that", baseline[0])
                .atMostTimes(TEN));
        figures.add(Figure.of(name + ", memory", "MB", cost[1])
                .beside("a tenth of that", baseline[1])
                .atMostTimes(TEN));
    }

    private double[] cost(List<String> arguments) throws IOException, InterruptedException {
        try (Child command = Child.cantus(scratch, Installation.current(), arguments.toArray(String[]::new))) {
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
