package dev.cantus.cli;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.gateway.Gateway;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.support.json.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.osgi.framework.InvalidSyntaxException;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** How {@code bench} runs one probe in a gateway. It is no command for users. */
@Command(name = "probe", hidden = true)
final class ProbeCommand implements Callable<Integer> {
    @Parameters(index = "0")
    private String name = "";

    @Parameters(index = "1")
    private long millis;

    @Option(names = "--home", required = true)
    private Path home = Path.of("");

    @Override
    @SuppressWarnings("unchecked")
    public Integer call() throws InvalidSyntaxException {
        try (Gateway gateway = Gateway.in(new Home(home))
                .ignoringConfiguration(Pattern.compile(".*"))
                .features("core", "probes")
                .stderrLevel(Level.ERROR)
                .start()) {
            for (var probes : gateway.context().getServiceReferences(BiFunction.class, "(cantus.probes=true)")) {
                System.out.println(Json.write(
                        requireNonNull(gateway.context().getService(probes)).apply(name, Duration.ofMillis(millis))));
                return 0;
            }
            throw new GatewayException("the probes did not start");
        }
    }
}
