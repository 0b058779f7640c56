package dev.cantus.mqtt;

import dev.cantus.api.EventChannels;
import dev.cantus.api.devices.Devices;
import dev.cantus.management.Bridge;
import dev.cantus.node.spi.BusNode;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.state.DataFolder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.Designate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one configured bridge, and hands it the services of its bus. */
@Component(
        service = {},
        configurationPid = BridgeConfig.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = BridgeConfig.class, factory = true)
public final class BridgeComponent {
    private static final Logger LOG = LoggerFactory.getLogger(BridgeComponent.class);

    private record Running(RunningBridge bridge, ServiceRegistration<Bridge> service) {}

    private final BundleContext context;
    private final ComponentConfiguration configuration;
    private final Map<Object, String> busOfService = new HashMap<>();
    private @Nullable Running running;

    @Activate
    public BridgeComponent(BundleContext context) {
        this.context = context;
        configuration = new ComponentConfiguration(context, LOG::error);
    }

    @Activate
    @Modified
    synchronized void configure(Map<String, Object> properties) {
        String pid = String.valueOf(properties.get(Constants.SERVICE_PID));
        configuration.take(
                properties,
                given -> BridgeSettings.of(given, DataFolder.home(context)),
                settings -> start(pid, settings));
    }

    private void start(String pid, BridgeSettings settings) {
        stop();
        RunningBridge bridge = new RunningBridge(pid.substring(pid.indexOf('~') + 1), settings);
        running = new Running(bridge, context.registerService(Bridge.class, bridge, null));
        busOfService.forEach(this::attach);
    }

    @Deactivate
    synchronized void deactivate() {
        stop();
        configuration.close();
    }

    private void stop() {
        if (running != null) {
            running.service().unregister();
            running.bridge().close();
            running = null;
        }
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addChannels(EventChannels channels, Map<String, Object> properties) {
        add(channels, String.valueOf(properties.get(EventChannels.BUS)));
    }

    void removeChannels(EventChannels channels) {
        remove(channels);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addDevices(Devices devices, Map<String, Object> properties) {
        add(devices, String.valueOf(properties.get(Devices.BUS)));
    }

    void removeDevices(Devices devices) {
        remove(devices);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addNode(BusNode node) {
        add(node, node.bus());
    }

    void removeNode(BusNode node) {
        remove(node);
    }

    private synchronized void add(Object service, String bus) {
        busOfService.put(service, bus);
        attach(service, bus);
    }

    private synchronized void remove(Object service) {
        busOfService.remove(service);
        if (running != null) {
            running.bridge().detach(service);
        }
    }

    private void attach(Object service, String bus) {
        if (running != null && running.bridge().settings.bus().equals(bus)) {
            running.bridge().attach(service);
        }
    }
}
