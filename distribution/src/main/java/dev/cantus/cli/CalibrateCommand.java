package dev.cantus.cli;

import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.SecondsConverter;
import dev.cantus.cli.options.TuningOptions;
import dev.cantus.cli.options.WireOptions;
import dev.cantus.network.BusSettings;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.BusParameters;
import dev.cantus.support.thread.WaitStrategy;
import dev.cantus.support.thread.Waiter;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "calibrate",
        description =
                "Measure how late this host wakes, and propose a host-latency and a shortest cycle. Run it under the host's real load.")
final class CalibrateCommand implements Callable<Integer> {
    private static final long TICK_NS = 1_000_000;
    private static final long WARM_UP_NS = 500_000_000;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            converter = SecondsConverter.class,
            description = "How long to measure. Default: 10.")
    private Duration length = Duration.ofSeconds(10);

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    @Mixin
    private final TuningOptions tuningOptions = new TuningOptions();

    @Mixin
    private final WireOptions wire = new WireOptions();

    @Override
    public Integer call() throws BadInputException {
        BusSettings settings = NetworkReader.busSettings(wire.flags());
        Waiter waiter = tuningOptions
                .tuning(WaitStrategy.HYBRID)
                .apply(why -> System.err.println("warning: the measuring thread " + why));
        measure(waiter, WARM_UP_NS);
        Calibration calibration = new Calibration(measure(waiter, length.toNanos()), waiter.waiting(), settings);
        System.out.println(json ? calibration.json() : calibration.text());
        return ExitStatus.FINE;
    }

    /** Every other wait is as for a frame, which only a thread that always spins is not asleep for. */
    private static Histogram measure(Waiter waiter, long lengthNs) {
        Histogram lateness = new Histogram(60 * BusParameters.MAX_CYCLE_NS, 3);
        long startNs = System.nanoTime();
        for (long tick = 1; tick <= Math.max(1, lengthNs / TICK_NS); tick++) {
            long dueNs = startNs + tick * TICK_NS;
            while (System.nanoTime() < dueNs) {
                waiter.await(dueNs, tick % 2 == 0 ? dueNs : dueNs + TICK_NS, () -> false);
            }
            lateness.recordValue(Math.min(System.nanoTime() - dueNs, lateness.getHighestTrackableValue()));
        }
        return lateness;
    }
}
