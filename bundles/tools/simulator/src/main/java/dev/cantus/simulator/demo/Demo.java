package dev.cantus.simulator.demo;

import dev.cantus.can.CanTransport;
import dev.cantus.channels.ApplicationThreads;
import dev.cantus.channels.Channels;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.masterless.MasterlessNode;
import dev.cantus.masterless.runtime.PlanControl;
import dev.cantus.network.Network;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.scheduling.service.PlanService;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.DeliveryCounter;
import dev.cantus.simulator.DeviceSimulator;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.StreamStatistics;
import dev.cantus.simulator.Workload;
import dev.cantus.simulator.report.JsonReport;
import dev.cantus.simulator.report.TextReport;
import dev.cantus.support.metrics.HostLateness;
import dev.cantus.support.thread.Threads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * Fills the gateway's bus with the nodes of a file, of which the gateway's own is the master or the first, and with an
 * observer.
 *
 * <p>The command line shares no Cantus class with the bundles. It configures this component with the file and the
 * flags, and asks its service for a view by name: {@code live}, {@code progress}, {@code text} or {@code json}.
 */
@Component(
        service = {},
        configurationPid = "dev.cantus.demo",
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
public final class Demo implements Function<String, String> {
    private static final String FLAG = "flag.";
    private static final int LIVE_ROWS = 15;
    private static final long FOLLOW_MS = 100;
    private static final long WARM_UP_CYCLES = 300;

    private final BusNode gateway;
    private final CompiledNetwork compiled;
    private final DeliveryCounter deliveries;
    private final StreamStatistics statistics;
    private final ApplicationThreads handlers;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "cantus-demo"));
    private final List<Channels> applications = new ArrayList<>();
    private final List<MasterlessNode> keepers = new ArrayList<>();
    private final ServiceRegistration<?> service;
    private final ServiceRegistration<?> views;
    private volatile @Nullable MasterService master;

    @Activate
    public Demo(
            BundleContext context,
            Map<String, Object> settings,
            @Reference(name = "node") BusNode gateway,
            @Reference(name = "policies") List<SchedulingPolicy> policies)
            throws BadInputException {
        this.gateway = gateway;
        this.handlers = new ApplicationThreads(gateway.tuning());
        Network network = read(settings);
        SchedulingPolicy policy = policies.stream()
                .filter(candidate -> candidate.name().equals(network.bus().policy()))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        "no bundle offers the policy " + network.bus().policy()));
        this.compiled = CompiledNetwork.of(network, policy, false);
        warmUp(policy);

        Roster roster = compiled.grants().get().roster();
        NodeFacade watching = gateway.addNode(compiled.observer());
        setUp(watching);
        this.deliveries = new DeliveryCounter(watching);
        this.statistics = new StreamStatistics(deliveries);
        deliveries.follow(roster);
        network.nodes()
                .forEach(name -> start(
                        name.equals(compiled.master()) ? gateway.facade() : gateway.addNode(name),
                        settings.containsKey("file")));
        for (Dbc devices : network.devices()) {
            new DeviceSimulator(gateway.transport(), this::later, System::nanoTime, 1)
                    .play(devices, compiled.bus().cycleNs());
        }
        // A master has been configured to wait for its commission.
        this.service = compiled.plan().isEmpty()
                ? context.registerService(
                        InitialTables.class, compiled.commission().get(), null)
                : context.registerService(
                        PlanService.class,
                        new PlanControl(keepers.get(1)),
                        FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, gateway.bus())));
        var unused = timer.scheduleWithFixedDelay(
                Threads.reportingFailure(this::followApplications), FOLLOW_MS, FOLLOW_MS, TimeUnit.MILLISECONDS);
        // Only now: a component's own service is there during its activation, and whoever gets it waits for a lock that
        // times out.
        this.views =
                context.registerService(Function.class, this, FrameworkUtil.asDictionary(Map.of("cantus.demo", true)));
    }

    @Deactivate
    void deactivate() {
        timer.shutdownNow();
        views.unregister();
        service.unregister();
        keepers.forEach(MasterlessNode::close);
        applications.forEach(channels -> channels.close(true));
        handlers.close();
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void setMaster(MasterService service) {
        master = service;
    }

    void unsetMaster(MasterService service) {
        master = null;
    }

    /** Returns a view of the run so far, or an empty text while the master has yet to start. */
    @Override
    public String apply(String view) {
        MasterService leading = master;
        Grants grants = leading != null
                ? leading.overview()
                : gateway.facade().membership().plan();
        if (grants == null) {
            return "";
        }
        statistics.remember(grants);
        long cycles = leading != null ? leading.cycles() : gateway.facade().cycle() + 1;
        long lostCycles = leading != null ? leading.lostCycles() : 0;
        HostLateness lateness = gateway.lateness();
        Report.HostFigures host = new Report.HostFigures(
                lateness.wakeUps(), lateness.overBudget(), lateness.worstNs(), statistics.lostToHosts());
        long durationNs = (cycles + lostCycles) * compiled.bus().cycleNs();
        Report report = Report.of(compiled, grants)
                .after(new Report.Run(durationNs, cycles, lostCycles, null, host, List.of()), statistics::measure);
        return switch (view) {
            case "live" -> TextReport.live(report, LIVE_ROWS);
            case "progress" -> TextReport.progress(report) + "\n";
            case "json" -> JsonReport.of(report) + "\n";
            default -> TextReport.of(report);
        };
    }

    private static Network read(Map<String, Object> settings) throws BadInputException {
        Map<String, String> flags = settings.entrySet().stream()
                .filter(setting -> setting.getKey().startsWith(FLAG))
                .collect(Collectors.toMap(
                        setting -> setting.getKey().substring(FLAG.length()),
                        setting -> setting.getValue().toString()));
        Object file = settings.get("file");
        return file != null
                ? NetworkReader.read(Path.of(file.toString()), flags).withoutScenario()
                : ExampleNetwork.network(flags);
    }

    /** Interpreted code is too slow for a cycle, so the same classes first run for a while in virtual time. */
    private void warmUp(SchedulingPolicy policy) throws BadInputException {
        new Simulation(compiled, 0, false, name -> policy)
                .runUntil(
                        Math.min(3_000_000_000L, WARM_UP_CYCLES * compiled.bus().cycleNs()));
    }

    private void setUp(NodeFacade facade) {
        compiled.plan()
                .ifPresentOrElse(
                        plan -> keepers.add(new MasterlessNode(facade, plan, tables -> {})),
                        () -> facade.execute(
                                node -> node.commission(compiled.grants().get().roster())));
    }

    /** The example applications publish for themselves. */
    private void start(NodeFacade facade, boolean madeUpTraffic) {
        setUp(facade);
        statistics.watch(facade);
        if (!madeUpTraffic) {
            return;
        }
        Channels channels = new Channels(facade, handlers, sender -> false);
        applications.add(channels);
        new Workload(channels, this::later, applications.size()).publish(compiled, facade.name());
    }

    private void later(long delayNs, Runnable action) {
        if (!timer.isShutdown()) {
            var unused = timer.schedule(Threads.reportingFailure(action), delayNs, TimeUnit.NANOSECONDS);
        }
    }

    private void followApplications() {
        MasterService leading = master;
        try {
            if (leading != null) {
                deliveries.follow(leading.overview().roster());
            }
        } catch (IllegalStateException stopped) {
            // The master is being replaced, and the next one will be asked.
        }
    }
}
