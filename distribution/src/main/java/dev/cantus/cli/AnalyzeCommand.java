package dev.cantus.cli;

import dev.cantus.network.BadInputException;
import dev.cantus.simulator.Report;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "analyze",
        description = "Say whether a network fits, with its load and each channel's worst case and slack.")
final class AnalyzeCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", description = "A network file or a DBC file.")
    private Path file = Path.of("");

    @Mixin
    private final NetworkOptions options = new NetworkOptions();

    @Override
    public Integer call() throws BadInputException {
        Report report = Report.of(options.admit(options.read(file), false));
        options.print(report);
        return report.schedulable() ? ExitStatus.FINE : ExitStatus.REFUSED;
    }
}
