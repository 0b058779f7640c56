package dev.cantus.management;

import dev.cantus.can.CanTransport;
import dev.cantus.management.directory.BusDirectory;
import dev.cantus.node.spi.BusNode;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.scheduling.service.PlanService;
import dev.cantus.support.state.DataFolder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** The buses of this gateway, as a service. */
@Component(service = Management.class, immediate = true)
public final class Management {
    private record Attached(BusNode node, OperatorStreams own, BusDirectory directory) {}

    private final Path folder;
    private final Map<String, Attached> nodes = new ConcurrentHashMap<>();
    private final Map<String, MasterService> masters = new ConcurrentHashMap<>();
    private final Map<String, PlanService> plans = new ConcurrentHashMap<>();
    private final List<Bridge> bridges = new CopyOnWriteArrayList<>();

    @Activate
    public Management(BundleContext context) {
        this.folder = DataFolder.of(context);
    }

    /** Returns every bus, by name. */
    public List<ManagedBus> buses() {
        return new TreeMap<>(nodes).values().stream().map(this::managed).toList();
    }

    /**
     * Returns the bus with this name or, for null, the only one.
     *
     * @throws IllegalArgumentException if there is no such bus, or several to choose from
     */
    public ManagedBus bus(@Nullable String name) {
        List<ManagedBus> all = buses();
        if (all.isEmpty()) {
            throw new IllegalStateException("this gateway has no bus: no transport is configured and running");
        }
        List<ManagedBus> matching = all.stream()
                .filter(bus -> name == null || bus.name().equals(name))
                .toList();
        if (matching.size() != 1) {
            throw new IllegalArgumentException((name == null ? "choose a bus" : "there is no bus " + name)
                    + "; this gateway has " + all.stream().map(ManagedBus::name).collect(Collectors.joining(", ")));
        }
        return matching.get(0);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addNode(BusNode node) {
        nodes.put(node.bus(), new Attached(node, new OperatorStreams(node, folder), new BusDirectory(node.facade())));
    }

    void removeNode(BusNode node) {
        Attached attached = nodes.get(node.bus());
        if (attached != null && attached.node.equals(node)) {
            nodes.remove(node.bus());
            attached.own.suspend();
            attached.directory.close();
        }
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addMaster(MasterService master, Map<String, Object> properties) {
        masters.put(String.valueOf(properties.get(CanTransport.BUS)), master);
    }

    void removeMaster(MasterService master) {
        masters.values().remove(master);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addPlan(PlanService plan, Map<String, Object> properties) {
        plans.put(String.valueOf(properties.get(CanTransport.BUS)), plan);
    }

    void removePlan(PlanService plan) {
        plans.values().remove(plan);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addBridge(Bridge bridge) {
        bridges.add(bridge);
    }

    void removeBridge(Bridge bridge) {
        bridges.remove(bridge);
    }

    private ManagedBus managed(Attached attached) {
        String name = attached.node.bus();
        List<Bridge.Status> ofBus = bridges.stream()
                .map(Bridge::status)
                .filter(bridge -> bridge.bus().equals(name))
                .toList();
        return new ManagedBus(
                attached.node, masters.get(name), plans.get(name), attached.own, ofBus, attached.directory, null);
    }
}
