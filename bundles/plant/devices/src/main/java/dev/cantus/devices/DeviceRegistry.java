package dev.cantus.devices;

import dev.cantus.can.CanTransport;
import dev.cantus.node.spi.BusNode;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.state.DataFolder;
import dev.cantus.support.thread.Threads;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.bundle.Capability;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Brings configurations, nodes and masters together, in whatever order they come. With no configuration it is idle. */
@Capability(namespace = "osgi.service", attribute = "objectClass:List<String>=dev.cantus.api.devices.Devices")
@Component(
        service = {DeviceRegistry.class, ProblemSource.class},
        immediate = true)
public final class DeviceRegistry implements ProblemSource {
    private static final long ROUND_MS = 250;

    private final BundleContext context;
    private final Path home;

    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(work -> daemon(work, "cantus-devices"));
    private final Map<String, DeviceFileWatcher> sources = new ConcurrentSkipListMap<>();
    private final Map<String, DeviceBus> buses = new ConcurrentHashMap<>();
    private final Map<String, BusNode> nodes = new HashMap<>();
    private final Map<String, MasterService> masters = new HashMap<>();
    private volatile List<String> missingBuses = List.of();
    private @Nullable ScheduledFuture<?> rounds;

    @Activate
    public DeviceRegistry(BundleContext context) {
        this.context = context;
        this.home = DataFolder.home(context);
    }

    /** Returns the devices of a bus, if it has any. */
    public Optional<DeviceBus> bus(String name) {
        return Optional.ofNullable(buses.get(name));
    }

    /** Returns why configurations are refused. */
    public List<Problem> refusals() {
        return sources.values().stream()
                .flatMap(source -> source.refusal().stream())
                .toList();
    }

    @Override
    public List<Problem> problems() {
        return Stream.concat(
                        missingBuses.stream()
                                .map(bus -> Problem.warning(
                                                "devices are configured for " + bus + ", which has no transport",
                                                "configure one, or correct 'bus' in their file")
                                        .about(bus)),
                        buses.values().stream().flatMap(bus -> bus.problems().stream()))
                .toList();
    }

    synchronized void configure(String pid, ComponentConfiguration configuration, Map<String, Object> properties) {
        sources.computeIfAbsent(pid, unused -> new DeviceFileWatcher(configuration, home))
                .configure(properties);
        reconcile();
        if (rounds == null) {
            rounds = timer.scheduleWithFixedDelay(
                    Threads.reportingFailure(this::round), ROUND_MS, ROUND_MS, TimeUnit.MILLISECONDS);
        }
    }

    synchronized void withdraw(String pid) {
        sources.remove(pid);
        reconcile();
    }

    @Deactivate
    synchronized void deactivate() {
        sources.clear();
        reconcile();
        timer.shutdownNow();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addNode(BusNode node) {
        nodes.put(node.bus(), node);
        reconcile();
    }

    synchronized void removeNode(BusNode node) {
        nodes.remove(node.bus(), node);
        reconcile();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addMaster(MasterService master, Map<String, Object> properties) {
        masters.put(String.valueOf(properties.get(CanTransport.BUS)), master);
        reconcile();
    }

    synchronized void removeMaster(MasterService master) {
        masters.values().remove(master);
        reconcile();
    }

    static Thread daemon(Runnable work, String name) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    private synchronized void round() {
        if (sources.values().stream().filter(DeviceFileWatcher::refresh).count() > 0) {
            reconcile();
        }
        buses.values().forEach(DeviceBus::observe);
    }

    private void reconcile() {
        List<DeviceFile> files = sources.values().stream()
                .flatMap(source -> source.good().stream())
                .toList();
        missingBuses = files.stream()
                .map(DeviceFile::bus)
                .filter(bus -> !nodes.containsKey(bus))
                .distinct()
                .toList();
        for (DeviceBus bus : List.copyOf(buses.values())) {
            if (!bus.node().equals(nodes.get(bus.node().bus()))) {
                buses.remove(bus.node().bus());
                bus.close();
            }
        }
        for (BusNode node : List.copyOf(nodes.values())) {
            reconcile(
                    node,
                    files.stream().filter(file -> file.bus().equals(node.bus())).toList());
        }
    }

    private void reconcile(BusNode node, List<DeviceFile> files) {
        DeviceBus bus = buses.get(node.bus());
        MasterService master = masters.get(node.bus());
        if (bus != null && bus.files().equals(files)) {
            bus.declareTo(master);
            return;
        }
        if (bus != null) {
            buses.remove(node.bus());
            bus.close();
        }
        if (bus != null || !files.isEmpty()) {
            // With no files, this takes back the subjects and the declaration.
            DeviceBus next = new DeviceBus(node, files);
            next.declareTo(master);
            if (!files.isEmpty()) {
                buses.put(node.bus(), next);
                next.offer(context);
            }
        }
    }
}
