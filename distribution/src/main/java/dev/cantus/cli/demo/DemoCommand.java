package dev.cantus.cli.demo;

import dev.cantus.cli.gateway.Gateway;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.NetworkOptions;
import dev.cantus.cli.options.SecondsConverter;
import dev.cantus.cli.options.TuningOptions;
import dev.cantus.network.BusSettings;
import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.demo.ExampleNetwork;
import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.WaitStrategy;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "demo", description = "Run a real gateway in real time, with all nodes of a network on a virtual bus.")
public final class DemoCommand implements Callable<Integer> {
    /** The demo brings its own bus, so it never reaches a real one that the home is set up for. */
    private static final Pattern BUS_FILES =
            Pattern.compile("dev\\.cantus\\.(transport|socketcand|master|node|devices|http|mqtt).*");

    private static final Duration REFRESH = Duration.ofSeconds(1);

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A network file or a DBC file. Default: the example applications.")
    private @Nullable Path file;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            converter = SecondsConverter.class,
            description = "How long to run. Default: until Ctrl-C.")
    private @Nullable Duration length;

    @Mixin
    private final TuningOptions tuningOptions = new TuningOptions();

    @Option(
            names = "--socketcand",
            paramLabel = "PORT",
            description = "Open the bus, as can0, to socketcand clients on this port of 127.0.0.1.")
    private @Nullable Integer socketcandPort;

    @Option(
            names = "--http",
            paramLabel = "PORT",
            description = "Serve the web console and the metrics on this port of 127.0.0.1.")
    private @Nullable Integer httpPort;

    @Mixin
    private final NetworkOptions options = new NetworkOptions();

    @Override
    public Integer call() throws BadInputException, InterruptedException, IOException {
        ThreadTuning how = tuningOptions.tuning(
                Runtime.getRuntime().availableProcessors() > 1 ? WaitStrategy.SPIN : WaitStrategy.HYBRID);
        List<DemoServer> servers = servers();
        CompiledNetwork compiled = options.admit(network(), false);
        if (!compiled.grants().fits()) {
            options.print(Report.of(compiled));
            return ExitStatus.REFUSED;
        }
        int status = compiled.fits() ? ExitStatus.FINE : ExitStatus.REFUSED;
        Gateway.Builder builder = Gateway.in(options.homeOption.home())
                .ignoringConfiguration(BUS_FILES)
                .state(file == null ? "state-demo" : "state-demo-file", file != null)
                .stderrLevel(Level.WARN)
                .features(features(servers));
        DemoScreen screen = DemoScreen.open(options.json);
        try (Gateway gateway = builder.start()) {
            gateway.exitOnSignalWith(status);
            Function<String, String> views =
                    new DemoSetup(gateway.context(), compiled, how).start(file, options.bus.flags());
            for (DemoServer server : servers) {
                server.start(gateway.context());
            }
            if (httpPort != null) {
                System.err.printf(
                        "The web console is at http://127.0.0.1:%d/, and its token in %s%n",
                        httpPort, options.homeOption.home().data().resolve("http-token"));
            }
            gateway.beforeStop(() -> screen.finish(views));
            long startNs = System.nanoTime();
            for (Duration left = left(startNs);
                    !left.isNegative() && !gateway.awaitStop(left.compareTo(REFRESH) < 0 ? left : REFRESH);
                    left = left(startNs)) {
                screen.refresh(views);
            }
        }
        return status;
    }

    private List<DemoServer> servers() {
        List<DemoServer> servers = new ArrayList<>();
        if (socketcandPort != null) {
            servers.add(DemoServer.on(
                    "--socketcand", List.of("socketcand"), "dev.cantus.socketcand.server~demo", socketcandPort));
        }
        if (httpPort != null) {
            servers.add(DemoServer.on("--http", List.of("web", "metrics"), "dev.cantus.http", httpPort));
        }
        return servers;
    }

    private String[] features(List<DemoServer> servers) {
        List<String> features = new ArrayList<>(List.of("core", "shell", "devices", "masterless", "demo"));
        if (file == null) {
            features.add("examples");
        }
        servers.forEach(server -> features.addAll(server.features()));
        return features.toArray(String[]::new);
    }

    private Network network() throws BadInputException {
        if (file != null) {
            return options.read(file);
        }
        options.bus
                .flags()
                .putIfAbsent(
                        "cycle",
                        NetworkReader.busSettings(options.bus.flags()).timing() == BusSettings.Timing.MASTER
                                ? "10ms"
                                : "100ms");
        options.bus.flags().putIfAbsent("host-latency", "1ms");
        return ExampleNetwork.network(options.bus.flags());
    }

    private Duration left(long startNs) {
        return length == null ? REFRESH : length.minusNanos(System.nanoTime() - startNs);
    }
}
