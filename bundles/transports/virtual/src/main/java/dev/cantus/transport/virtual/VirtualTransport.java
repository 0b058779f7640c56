package dev.cantus.transport.virtual;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanTransport;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.transport.TransportComponent;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Offers a virtual bus, in real time, as a gateway's transport. It gives way to any other transport of its name, even to
 * one that is only configured, so that applications never take it for a real bus that is down.
 */
@Component(
        service = {},
        configurationPid = VirtualTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = VirtualTransport.Config.class, factory = true)
public final class VirtualTransport extends TransportComponent<VirtualTransport.Choices> {
    public static final String PID = "dev.cantus.transport.virtual";

    private static final String DEFAULT_BUS = "can0";
    private static final Logger LOG = LoggerFactory.getLogger(VirtualTransport.class);

    @ObjectClassDefinition(name = "Cantus virtual bus", description = "A CAN bus in this gateway's memory")
    public @interface Config {
        @AttributeDefinition(description = "The name of the bus")
        String bus() default DEFAULT_BUS;

        @AttributeDefinition(description = "The bit rate, such as 500k or 1M")
        String bitrate() default "500k";

        @AttributeDefinition(required = false, description = "The data bit rate, which makes the bus CAN FD")
        String data$_$bitrate() default "";

        @AttributeDefinition(
                description =
                        "Whether a node can withdraw a pending frame, as in the papers, or not, as with SocketCAN")
        boolean abortable() default true;

        @AttributeDefinition(description = "The chance that a bit is destroyed, such as 1e-5")
        String bit$_$error$_$rate() default "0";
    }

    record Choices(String bus, BitTiming timing, boolean abortable) {}

    private final ConfigurationAdmin admin;
    private final Map<CanTransport, String> realBuses = new ConcurrentHashMap<>();
    private final ServiceRegistration<ConfigurationListener> listener;
    private @Nullable VirtualBus bus;
    private boolean replaced;

    @Activate
    public VirtualTransport(BundleContext context, @Reference ConfigurationAdmin admin) {
        super(Config.class, LOG::error);
        this.admin = admin;
        this.listener = context.registerService(ConfigurationListener.class, event -> reconsider(), null);
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            target = "(!(" + VIRTUAL + "=true))")
    void addRealTransport(CanTransport transport, Map<String, Object> properties) {
        realBuses.put(transport, String.valueOf(properties.get(CanTransport.BUS)));
        reconsider();
    }

    void removeRealTransport(CanTransport transport) {
        realBuses.remove(transport);
        reconsider();
    }

    @Deactivate
    @Override
    protected synchronized void deactivate() {
        listener.unregister();
        super.deactivate();
    }

    @Override
    protected boolean isVirtual() {
        return true;
    }

    @Override
    protected boolean isReplaced(String name) {
        boolean before = replaced;
        replaced = realBuses.containsValue(name) || isConfigured(name);
        if (replaced && !before) {
            LOG.info("The virtual bus {} gives way to another transport of that name", name);
        }
        return replaced;
    }

    @Override
    protected Choices read(Settings settings) {
        Choices choices = new Choices(settings.bus(), settings.timing(), settings.flag("abortable"));
        // Only checked here: it is no choice, since it changes on the running bus.
        settings.get("bit-error-rate", VirtualTransport::rate);
        return choices;
    }

    @Override
    protected Opened open(Choices choices) {
        bus = new VirtualBus(choices.timing(), choices.abortable());
        return new Opened(bus, () -> {});
    }

    @Override
    protected void adjust(Settings settings) {
        requireNonNull(bus).faults().bitErrorRate(settings.get("bit-error-rate", VirtualTransport::rate));
    }

    private boolean isConfigured(String name) {
        String named = name.equals(DEFAULT_BUS) ? "(|(!(bus=*))(bus=" + name + "))" : "(bus=" + name + ")";
        try {
            return admin.listConfigurations(
                            "(&(service.pid=dev.cantus.transport.*)(!(service.pid=" + PID + "*))" + named + ")")
                    != null;
        } catch (IOException | InvalidSyntaxException | IllegalStateException e) {
            // Config Admin is stopping, and takes this component with it.
            return replaced;
        }
    }

    private static double rate(String text) {
        try {
            return BusFaults.probability(Double.parseDouble(text));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + text + "' is not a number from 0 to 1", e);
        }
    }
}
