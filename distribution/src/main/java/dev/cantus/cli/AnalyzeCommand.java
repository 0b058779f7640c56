package dev.cantus.cli;

import dev.cantus.network.BadInputException;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcReader;
import dev.cantus.simulator.JsonReport;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.TextReport;
import dev.cantus.simulator.analysis.Analysis;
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
final class AnalyzeCommand implements Callable<Integer> {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    @Parameters(paramLabel = "FILE", description = "A network file or a DBC file.")
    private Path file = Path.of("");

    @Mixin
    private final NetworkOptions options = new NetworkOptions();

    @Override
    public Integer call() throws BadInputException {
        Report report = Report.of(options.admit(options.read(file), false));
        Optional<Dbc> dbc = readAsDbc();
        Analysis analysis =
                PolicyWork.run(report.policy(), () -> new Analysis(report, dbc, options.policies(), PATIENCE));
        System.out.print(
                options.json
                        ? JsonReport.of(report).put("analysis", analysis.json()) + "\n"
                        : TextReport.of(report, analysis.text()));
        return report.schedulable() ? ExitStatus.FINE : ExitStatus.REFUSED;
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
