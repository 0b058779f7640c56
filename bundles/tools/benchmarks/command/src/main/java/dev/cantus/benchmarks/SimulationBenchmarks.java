package dev.cantus.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The figures of simulated networks. */
final class SimulationBenchmarks {
    private static final long SECOND_NS = 1_000_000_000;
    private static final int BULK_BYTES = 4096;
    private static final int BULK_SECONDS = 20;

    private SimulationBenchmarks() {}

    static List<Figure> bulk() throws BadInputException {
        return List.of(
                Figure.of(
                                "bulk payload, in virtual time",
                                "kB a second",
                                bulkRate("host-latency: 1ms, abortable: false"))
                        .beside("back-to-back frames", backToBack())
                        .atLeast(35),
                Figure.of("the same, abortable and with hosts never late", "kB a second", bulkRate("host-latency: 0us"))
                        .beside("back-to-back frames", backToBack())
                        .atLeastTimes(0.8));
    }

    private static double bulkRate(String settings) throws BadInputException {
        Simulation simulation = simulate("""
                format: 1
                bus: {bitrate: 1M, cycle: 10ms, %s}
                nodes: [m, a]
                channels:
                  bulk: {class: nrt, publisher: a, bytes: %d, every: 10ms}
                """.formatted(settings, BULK_BYTES));
        simulation.runUntil(BULK_SECONDS * SECOND_NS);
        return simulation.report().total(ChannelClass.NRT, Report.Measured::delivered)
                * BULK_BYTES
                / 1e3
                / BULK_SECONDS;
    }

    /** Counts from after a warm-up that is a third as long. */
    static List<Figure> speed(int seconds) throws BadInputException {
        Simulation simulation = simulate(network(40, 1));
        simulation.runUntil(seconds / 3 * SECOND_NS);
        long startNs = System.nanoTime();
        simulation.runUntil(simulation.network().nowNs() + seconds * SECOND_NS);
        double speed = (double) (seconds * SECOND_NS) / (double) (System.nanoTime() - startNs);
        double busy = requireNonNull(requireNonNull(simulation.report().run()).busy());
        return List.of(Figure.of("simulation of 40 streams", "times", speed)
                .beside("real time", 1.0)
                .with("8 nodes, and the bus " + Math.round(100 * busy) + "% busy"));
    }

    /** Returns a network of eight nodes at 500 kbit/s, whose streams have periods of 10 ms to 200 ms times a factor. */
    static String network(int streams, int slowing) {
        int[] periodsMs = {10, 20, 50, 100, 200};
        return "format: 1\nbus: {bitrate: 500k, cycle: 10ms, host-latency: 1ms, abortable: false}\nnodes: [n0, n1, n2, n3, n4, n5, n6, n7]\nchannels:\n"
                + IntStream.range(0, streams)
                        .mapToObj(i -> "  s/%d: {class: hrt, publisher: n%d, bytes: 8, period: %dms}\n"
                                .formatted(i, i % 8, slowing * periodsMs[i % periodsMs.length]))
                        .collect(Collectors.joining());
    }

    private static Simulation simulate(String file) throws BadInputException {
        return new Simulation(
                CompiledNetwork.of(NetworkReader.parse("the benchmark", file, Map.of()), FallbackPolicy.POLICY, false),
                1,
                false,
                name -> FallbackPolicy.POLICY);
    }

    /** Returns the kB a second of full frames with random data, each as long as its stuff bits make it. */
    private static double backToBack() {
        Random random = new Random(1);
        CanFrame frame = new CanFrame().reset(Identifier.of(Priority.LAST, 0, 0), true, false, CanFrame.CLASSIC_BYTES);
        double frameNs = LongStream.generate(() -> {
                    random.nextBytes(frame.data());
                    return BitTiming.classic(1_000_000).exactNs(frame);
                })
                .limit(10_000)
                .average()
                .orElseThrow();
        return CanFrame.CLASSIC_BYTES * 1e6 / frameNs;
    }
}
