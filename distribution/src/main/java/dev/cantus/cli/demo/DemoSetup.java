package dev.cantus.cli.demo;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.support.thread.ThreadTuning;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** Configures a running gateway for the demo, in memory: its node, its virtual bus, its master and the file's nodes. */
record DemoSetup(BundleContext context, CompiledNetwork compiled, ThreadTuning tuning) {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** Returns the demo's views, by name, once its master is running. */
    Function<String, String> start(@Nullable Path file, Map<String, String> flags)
            throws IOException, InterruptedException {
        ConfigurationAdmin admin = requireNonNull(
                context.getService(requireNonNull(context.getServiceReference(ConfigurationAdmin.class))));
        BusParameters bus = compiled.bus();
        String cycle = bus.cycleNs() / 1000 + "us";

        // Config Admin delivers in order, so the node has its name before it has a bus.
        update(
                admin.getConfiguration("dev.cantus.node", "?"),
                Map.of(
                        "name",
                        compiled.master(),
                        "waiting",
                        tuning.waiting().label(),
                        "priority",
                        tuning.priority() == ThreadTuning.NO_PRIORITY ? "" : "" + tuning.priority(),
                        "cpu",
                        tuning.cpu() == ThreadTuning.ANY_CPU ? "" : "" + tuning.cpu()));
        update(
                admin.getFactoryConfiguration("dev.cantus.transport.virtual", "demo", "?"),
                Map.of(
                        "bus",
                        "can0",
                        "bitrate",
                        "" + bus.timing().bitrate(),
                        "data-bitrate",
                        bus.timing().fd() ? "" + bus.timing().dataBitrate() : "",
                        "abortable",
                        "" + bus.abortable()));
        if (compiled.plan().isEmpty()) {
            configureMaster(admin, cycle);
        }

        Map<String, String> demo = new HashMap<>();
        flags.forEach((key, value) -> demo.put("flag." + key, value));
        demo.put("flag.cycle", cycle);
        if (file != null) {
            demo.put("file", file.toAbsolutePath().toString());
        }
        update(admin.getConfiguration("dev.cantus.demo", "?"), demo);
        return awaitViews();
    }

    private void configureMaster(ConfigurationAdmin admin, String cycle) throws IOException {
        BusParameters bus = compiled.bus();
        long hardWindowNs = compiled.rules().hardWindowLimitNs();
        update(
                admin.getFactoryConfiguration("dev.cantus.master", "demo", "?"),
                Map.of(
                        "bus",
                        "can0",
                        "cycle",
                        cycle,
                        "policy",
                        compiled.policy().name(),
                        "host-latency",
                        bus.hostLatencyNs() / 1000 + "us",
                        "errors-per-cycle",
                        "" + bus.errorsPerCycle(),
                        "hard-window",
                        hardWindowNs == BusRules.NO_LIMIT ? "" : hardWindowNs / 1000 + "us",
                        "masters",
                        "" + compiled.network().masters().size(),
                        "commission.cardinality.minimum",
                        "1"));
    }

    private Function<String, String> awaitViews() throws InterruptedException {
        Function<String, String> views = this::view;
        for (long startNs = System.nanoTime(); views.apply("progress").isEmpty(); Thread.sleep(20)) {
            if (System.nanoTime() - startNs > PATIENCE.toNanos()) {
                throw new GatewayException("the demo did not start; the log says why");
            }
        }
        return views;
    }

    /** Looks the service up each time, since its bundle may have been updated. It gives an empty text meanwhile. */
    @SuppressWarnings("unchecked")
    private String view(String name) {
        try {
            for (var reference : context.getServiceReferences(Function.class, "(cantus.demo=true)")) {
                Function<String, String> views = context.getService(reference);
                return views == null ? "" : views.apply(name);
            }
        } catch (InvalidSyntaxException | IllegalStateException stopping) {
            // The gateway or its master is on its way down.
        }
        return "";
    }

    private static void update(Configuration configuration, Map<String, String> values) throws IOException {
        configuration.update(FrameworkUtil.asDictionary(values));
    }
}
