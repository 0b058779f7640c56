package dev.cantus.cli.offline;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HtmlOption;
import dev.cantus.cli.options.NetworkOptions;
import dev.cantus.cli.options.OutputFile;
import dev.cantus.cli.options.SecondsConverter;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.ControlTimes;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.report.HtmlReport;
import dev.cantus.simulator.report.TextReport;
import dev.cantus.simulator.time.DriftingClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "simulate", description = "Run a network's nodes in virtual time.")
public final class SimulateCommand implements Callable<Integer> {
    private static final long SECOND_NS = 1_000_000_000;
    private static final long DEFAULT_NS = 10 * SECOND_NS;
    private static final long STEP_NS = 50_000_000;
    private static final long PROGRESS_NS = 2_000_000_000;

    @Parameters(paramLabel = "FILE", description = "A network file or a DBC file.")
    private Path file = Path.of("");

    @Option(
            names = "--seconds",
            paramLabel = "N",
            converter = SecondsConverter.class,
            description = "How long to run. Default: 10.")
    private @Nullable Duration seconds;

    @Option(
            names = "--cold",
            description =
                    "Start all nodes with empty stores, to join and bind over the bus. Without --seconds, run on until every stream runs.")
    private boolean cold;

    @Option(names = "--seed", paramLabel = "S", description = "The same seed gives the same run. Default: 1.")
    private long seed = 1;

    @Option(names = "--flood", description = "Make every node offer more non real-time traffic than the bus can carry.")
    private boolean flood;

    @Option(
            names = "--drift-ppm",
            paramLabel = "N",
            description = "Let each node's clock run fast or slow by up to N parts in a million. Default: 0.")
    private int driftPpm;

    @Option(names = "--log", paramLabel = "OUT", description = "Write every frame to this file, as candump -L does.")
    private @Nullable Path log;

    @Mixin
    private final NetworkOptions options = new NetworkOptions();

    @Mixin
    private final HtmlOption html = new HtmlOption();

    @Override
    public Integer call() throws BadInputException {
        if (driftPpm < 0 || driftPpm > DriftingClock.MAX_PPM) {
            throw new BadInputException("--drift-ppm " + driftPpm, "it must be from 0 to " + DriftingClock.MAX_PPM);
        }
        CompiledNetwork compiled = options.admit(options.read(file), flood);
        Simulation simulation = !compiled.grants().fits()
                ? null
                : new Simulation(
                        compiled,
                        seed,
                        flood,
                        options.policies(),
                        new Simulation.Equipment(driftPpm, Masters.Outfitter.PLAIN, cold));
        HtmlReport page =
                simulation != null && html.isGiven() ? HtmlReport.following(simulation) : HtmlReport.withoutTimeline();
        Report report = simulation != null ? run(simulation, compiled) : Report.of(compiled);
        html.write(file, () -> page.page(report, TextReport.of(report)));
        options.print(report);
        return report.schedulable()
                        && report.total(ChannelClass.HRT, Report.Measured::missed) == 0
                        && (!cold || (simulation != null && simulation.hasStartedUp()))
                ? ExitStatus.FINE
                : ExitStatus.REFUSED;
    }

    private Report run(Simulation simulation, CompiledNetwork compiled) throws BadInputException {
        long lengthNs = seconds != null ? seconds.toNanos() : DEFAULT_NS;
        long longestNs = cold && seconds == null
                ? 2 * ControlTimes.of(compiled).map(ControlTimes::powerOnNs).orElse(0L)
                : 0;
        try (Writer out = log == null ? null : new OutputFile("--log", log).open(file)) {
            if (out != null) {
                simulation.log(out);
            }
            long shownNs = System.nanoTime();
            for (long timeNs = 0; timeNs < lengthNs; ) {
                timeNs = Math.min(lengthNs, timeNs + STEP_NS);
                simulation.runUntil(timeNs);
                if (timeNs < longestNs && !(simulation.hasStartedUp() && simulation.isObserved())) {
                    lengthNs = Math.max(lengthNs, (timeNs / SECOND_NS + 2) * SECOND_NS);
                }
                if (System.nanoTime() - shownNs > PROGRESS_NS) {
                    shownNs = System.nanoTime();
                    System.err.printf(
                            Locale.ROOT,
                            "simulated %.1f of %.1f s (%.0f%%)%n",
                            timeNs / 1e9,
                            lengthNs / 1e9,
                            100.0 * timeNs / lengthNs);
                }
            }
        } catch (IOException | UncheckedIOException e) {
            throw new OutputFile("--log", requireNonNull(log)).failure(e);
        }
        return simulation.report();
    }
}
