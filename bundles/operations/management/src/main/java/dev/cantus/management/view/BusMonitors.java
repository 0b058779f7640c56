package dev.cantus.management.view;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.node.spi.BusNode;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** A {@link BusMonitor} for each bus. They run only while something uses this service. */
@Component(service = BusMonitors.class)
public final class BusMonitors {
    private final Management management;
    private final Map<BusNode, BusMonitor> monitors = new ConcurrentHashMap<>();

    @Activate
    public BusMonitors(@Reference Management management) {
        this.management = management;
    }

    /** Throws IllegalStateException for a bus that is just coming or going. */
    public BusMonitor of(ManagedBus bus) {
        BusMonitor monitor = monitors.get(bus.node());
        if (monitor == null) {
            throw new IllegalStateException(bus.name() + " is starting or stopping");
        }
        return monitor;
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addNode(BusNode node) {
        monitors.put(
                node,
                new BusMonitor(
                        node,
                        () -> management.buses().stream()
                                .filter(bus -> bus.node().equals(node))
                                .findFirst()));
    }

    void removeNode(BusNode node) {
        Optional.ofNullable(monitors.remove(node)).ifPresent(BusMonitor::close);
    }
}
