package dev.cantus.channels.runtime;

import dev.cantus.api.EventChannels;
import dev.cantus.api.EventHandler;
import dev.cantus.channels.Channels;
import dev.cantus.node.spi.BusNode;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.supervision.UpdateParticipant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.annotation.bundle.Capability;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Offers {@link EventChannels} for every bus, and subscribes the {@link EventHandler} services that name a subject. */
@Capability(namespace = "osgi.service", attribute = "objectClass:List<String>=dev.cantus.api.EventChannels")
@Component(
        service = {},
        immediate = true)
public final class ChannelServices {
    private final BundleContext context;
    private final Bundle framework;
    private final Applications applications = new Applications();
    private final Map<BusNode, ServiceRegistration<EventChannels>> services = new ConcurrentHashMap<>();
    private final Set<BusNode> offered = ConcurrentHashMap.newKeySet();
    private final Whiteboard whiteboard = new Whiteboard(applications);
    private final ServiceRegistration<?> supervised;

    @Activate
    public ChannelServices(BundleContext context) {
        this.context = context;
        this.framework = context.getBundle(Constants.SYSTEM_BUNDLE_ID);
        this.supervised = context.registerService(
                new String[] {UpdateParticipant.class.getName(), ProblemSource.class.getName()}, applications, null);
    }

    @Deactivate
    void deactivate() {
        List.copyOf(services.keySet()).forEach(this::removeNode);
        supervised.unregister();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addNode(BusNode node) {
        whiteboard.add(node);
        offered.add(node);
        services.put(
                node,
                context.registerService(
                        EventChannels.class,
                        new PerBundle(node),
                        FrameworkUtil.asDictionary(Map.of(EventChannels.BUS, node.bus()))));
    }

    void removeNode(BusNode node) {
        offered.remove(node);
        whiteboard.remove(node);
        ServiceRegistration<EventChannels> service = services.remove(node);
        if (service != null) {
            service.unregister();
        }
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            target = "(subject=*)",
            updated = "updateHandler")
    void addHandler(EventHandler handler, ServiceReference<EventHandler> reference, Map<String, Object> properties) {
        whiteboard.add(reference.getBundle(), handler, properties);
    }

    void updateHandler(EventHandler handler, ServiceReference<EventHandler> reference, Map<String, Object> properties) {
        whiteboard.remove(properties);
        whiteboard.add(reference.getBundle(), handler, properties);
    }

    void removeHandler(Map<String, Object> properties) {
        whiteboard.remove(properties);
    }

    private final class PerBundle implements ServiceFactory<EventChannels> {
        private final BusNode node;

        PerBundle(BusNode node) {
            this.node = node;
        }

        @Override
        public EventChannels getService(Bundle bundle, ServiceRegistration<EventChannels> registration) {
            return applications.open(
                    bundle, node, () -> !offered.contains(node) || framework.getState() == Bundle.STOPPING);
        }

        @Override
        public void ungetService(
                Bundle bundle, ServiceRegistration<EventChannels> registration, EventChannels service) {
            applications.close((Channels) service);
        }
    }
}
