package dev.cantus.devices;

import dev.cantus.can.CanTransport;
import dev.cantus.channels.HandlerThreads;
import dev.cantus.node.spi.BusNode;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.support.state.DataFolder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings configurations, nodes and masters together, in whatever order they come. With no configuration it is idle. */
@Capability(namespace = "osgi.service", attribute = "objectClass:List<String>=dev.cantus.api.devices.Devices")
@Component(service = DeviceRegistry.class, immediate = true)
public final class DeviceRegistry {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceRegistry.class);
    private static final long ROUND_MS = 250;

    private final BundleContext context;
    private final Path home;
    private final ExecutorService handlers = HandlerThreads.create();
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

    /** Returns, for the user, what is wrong with the configurations. */
    public List<String> problems() {
        return Stream.concat(
                        sources.values().stream()
                                .map(DeviceFileWatcher::problem)
                                .filter(problem -> !problem.isEmpty()),
                        missingBuses.stream()
                                .map(bus -> "Devices are configured for " + bus + ", which has no transport"))
                .toList();
    }

    synchronized void configure(String pid, Map<String, Object> properties) {
        sources.computeIfAbsent(pid, unused -> new DeviceFileWatcher(pid, home)).configure(properties);
        reconcile();
        if (rounds == null) {
            rounds = timer.scheduleWithFixedDelay(this::round, ROUND_MS, ROUND_MS, TimeUnit.MILLISECONDS);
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
        handlers.shutdownNow();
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
        try {
            if (sources.values().stream().filter(DeviceFileWatcher::refresh).count() > 0) {
                reconcile();
            }
            buses.values().forEach(DeviceBus::observe);
        } catch (RuntimeException e) {
            LOG.error("Cannot look after the devices", e); // Thrown on, it would end the rounds without a word.
        }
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
            // With no files, this takes back the pins and the declaration.
            DeviceBus next = new DeviceBus(node, files, handlers);
            next.declareTo(master);
            if (!files.isEmpty()) {
                buses.put(node.bus(), next);
                next.offer(context);
            }
        }
    }
}
