package dev.cantus.transport.virtual;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.transport.TransportRegistration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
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

    /** The error rate changes on the running bus. */
    private record Wanted(Choices choices, double bitErrorRate) {}

    private final TransportRegistration offer;
    private @Nullable VirtualBus bus;

    @Activate
    public VirtualTransport(BundleContext context) {
        this.offer = new TransportRegistration(context);
    }

    @Activate
    @Modified
    void configure(Map<String, Object> properties) {
        Settings.read(properties, VirtualTransport::read, LOG::error).ifPresent(wanted -> {
            Choices choices = wanted.choices();
            if (!offer.keeps(choices)) {
                bus = new VirtualBus(choices.timing(), choices.abortable());
                offer.offer(choices, choices.bus(), bus, () -> {});
            }
            requireNonNull(bus).faults().bitErrorRate(wanted.bitErrorRate());
        });
    }

    @Deactivate
    void withdraw() {
        offer.withdraw();
    }

    private static Wanted read(Map<String, ?> properties) {
        Settings settings = new Settings(properties, Config.class);
        return new Wanted(
                new Choices(settings.bus(), settings.timing(), settings.flag("abortable")),
                settings.get("bit-error-rate", VirtualTransport::rate));
    }

    private static double rate(String text) {
        try {
            return BusFaults.probability(Double.parseDouble(text));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + text + "' is not a number from 0 to 1", e);
        }
    }
}
