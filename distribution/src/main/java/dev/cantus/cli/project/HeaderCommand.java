package dev.cantus.cli.project;

import dev.cantus.cli.options.ExitStatus;
import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "header", description = "Print a network file's channels as a C header, for a microcontroller.")
public final class HeaderCommand implements Callable<Integer> {
    @Parameters(paramLabel = "NETWORK", description = "The network file.")
    private Path file = Path.of("");

    @Override
    public Integer call() throws BadInputException {
        Network network = NetworkReader.read(file, Map.of());
        network.warnings().forEach(warning -> System.err.println("warning: " + warning));
        System.out.print(CHeader.of(network, String.valueOf(file.getFileName())));
        return ExitStatus.FINE;
    }
}
