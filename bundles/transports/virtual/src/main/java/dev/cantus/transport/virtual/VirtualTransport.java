package dev.cantus.transport.virtual;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.transport.TransportComponent;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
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
public final class VirtualTransport extends TransportComponent<VirtualTransport.Choices> {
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

    record Choices(String bus, BitTiming timing, boolean abortable) {}

    private @Nullable VirtualBus bus;

    public VirtualTransport() {
        super(Config.class, LOG::error);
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

    private static double rate(String text) {
        try {
            return BusFaults.probability(Double.parseDouble(text));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + text + "' is not a number from 0 to 1", e);
        }
    }
}
