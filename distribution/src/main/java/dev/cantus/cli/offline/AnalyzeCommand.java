package dev.cantus.cli.offline;

import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HtmlOption;
import dev.cantus.cli.options.NetworkOptions;
import dev.cantus.cli.options.ProgressLine;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.analysis.Analysis;
import dev.cantus.simulator.report.HtmlReport;
import dev.cantus.simulator.report.JsonReport;
import dev.cantus.simulator.report.TextReport;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "analyze",
        description = "Say whether a network fits, with each channel's worst case, or else what would make it fit.")
public final class AnalyzeCommand implements Callable<Integer> {
    /** How long the search for a remedy may take, for up to so many streams. */
    private static final Duration PATIENCE = Duration.ofSeconds(4);

    private static final int USUAL_STREAMS = 500;
    private static final long SAMPLE_NS = 1_000_000_000;
    private static final int SAMPLE_CYCLES = 12;

    @Parameters(paramLabel = "FILE", description = "A network file or a DBC file.")
    private Path file = Path.of("");

    @Mixin
    private final NetworkOptions options = new NetworkOptions();

    @Mixin
    private final HtmlOption html = new HtmlOption();

    @Override
    public Integer call() throws BadInputException {
        Report report = Report.of(options.admit(options.read(file), false));
        Optional<Dbc> dbc = readAsDbc();
        Analysis analysis = analyse(report, dbc);
        if (html.isGiven()) {
            HtmlReport page = sample(report.compiled());
            html.write(file, () -> page.page(report, TextReport.of(report, analysis.text())));
        }
        System.out.print(
                options.json
                        ? JsonReport.of(report).put("analysis", analysis.json()) + "\n"
                        : TextReport.of(report, analysis.text()));
        return report.schedulable() ? ExitStatus.FINE : ExitStatus.REFUSED;
    }

    /** The verdict does not wait for the search for a remedy. */
    private Analysis analyse(Report report, Optional<Dbc> dbc) throws BadInputException {
        Duration patience = PATIENCE.multipliedBy(
                        Math.max(USUAL_STREAMS, report.rows().size()))
                .dividedBy(USUAL_STREAMS);
        String doing = report.schedulable()
                ? "it fits; working out the details"
                : "it does not fit, since " + report.compiled().refusals() + " of "
                        + report.rows().size() + " streams are refused; looking for a remedy";
        try (ProgressLine unused = new ProgressLine(
                Duration.ofMillis(report.rows().size() < USUAL_STREAMS / 2 || report.schedulable() ? 3000 : 0),
                () -> doing)) {
            return PolicyCall.run(report.policy(), () -> new Analysis(report, dbc, options.policies(), patience));
        }
    }

    /** The timeline of an analysis is a short simulation, in which nothing goes wrong. */
    private HtmlReport sample(CompiledNetwork compiled) throws BadInputException {
        if (!compiled.grants().fits()) {
            return HtmlReport.withoutTimeline();
        }
        Simulation simulation = new Simulation(compiled.withoutScenario(), 1, false, options.policies());
        HtmlReport page = HtmlReport.following(simulation);
        simulation.runUntil(Math.max(SAMPLE_NS, SAMPLE_CYCLES * compiled.bus().cycleNs()));
        return page;
    }

    /** A network has no identifiers, which plain CAN needs. A pipe cannot be read a second time. */
    private Optional<Dbc> readAsDbc() {
        try {
            return Files.isRegularFile(file) ? Optional.of(DbcReader.read(file)) : Optional.empty();
        } catch (BadInputException notADbcFile) {
            return Optional.empty();
        }
    }
}
