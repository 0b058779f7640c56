package dev.cantus.transport.virtual;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanTransport;
import dev.cantus.can.Units;
import dev.cantus.can.support.Settings;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Offers a virtual bus, in real time, as a gateway's transport. */
@Component(
        service = {},
        configurationPid = VirtualTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = VirtualTransport.Config.class, factory = true)
public final class VirtualTransport {
    public static final String PID = "dev.cantus.transport.virtual";

    private static final Logger LOG = LoggerFactory.getLogger(VirtualTransport.class);

    @ObjectClassDefinition(name = "Cantus virtual bus", description = "A CAN bus in this gateway's memory")
    public @interface Config {
        @AttributeDefinition(description = "The name of the bus")
        String bus() default "can0";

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

    private record Choices(String bus, BitTiming timing, boolean abortable) {}

    private final BundleContext context;
    private @Nullable Choices choices;
    private @Nullable VirtualBus bus;
    private @Nullable ServiceRegistration<CanTransport> service;

    @Activate
    public VirtualTransport(BundleContext context) {
        this.context = context;
    }

    @Activate
    @Modified
    void configure(Map<String, Object> properties) {
        Choices wanted;
        double bitErrorRate;
        try {
            Settings settings = new Settings(properties, Config.class);
            BitTiming timing = new BitTiming(
                    settings.get("bitrate", Units::parseBitrate), settings.get("data-bitrate", Units::parseBitrate, 0));
            wanted = new Choices(settings.bus(), timing, settings.flag("abortable"));
            bitErrorRate = settings.get("bit-error-rate", VirtualTransport::rate);
        } catch (IllegalArgumentException e) {
            LOG.error(
                    "The configuration {} is refused, and changes nothing: {}",
                    properties.get(Constants.SERVICE_PID),
                    e.getMessage());
            return;
        }
        if (bus == null || !wanted.equals(choices)) {
            withdraw();
            choices = wanted;
            bus = new VirtualBus(wanted.timing(), wanted.abortable());
            service = context.registerService(
                    CanTransport.class, bus, FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, wanted.bus())));
        }
        bus.faults().bitErrorRate(bitErrorRate);
    }

    private static double rate(String text) {
        try {
            return BusFaults.probability(Double.parseDouble(text));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + text + "' is not a number from 0 to 1", e);
        }
    }

    @Deactivate
    void withdraw() {
        if (service != null) {
            service.unregister();
            service = null;
        }
    }
}
