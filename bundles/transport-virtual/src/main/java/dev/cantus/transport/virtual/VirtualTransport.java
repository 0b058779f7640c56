package dev.cantus.transport.virtual;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.can.Units;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** A virtual bus in real time, as a gateway's transport. */
@Component(
        service = CanTransport.class,
        configurationPid = VirtualTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = VirtualTransport.Config.class, factory = true)
public final class VirtualTransport implements CanTransport {
    public static final String PID = "dev.cantus.transport.virtual";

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
    }

    private final VirtualBus bus;

    @Activate
    public VirtualTransport(Config config) {
        int dataBitrate = config.data$_$bitrate().isBlank() ? 0 : Units.parseBitrate(config.data$_$bitrate());
        bus = new VirtualBus(new BitTiming(Units.parseBitrate(config.bitrate()), dataBitrate), config.abortable());
    }

    @Override
    public BitTiming timing() {
        return bus.timing();
    }

    @Override
    public boolean abortable() {
        return bus.abortable();
    }

    @Override
    public CanPort open(Runnable wakeUp) {
        return bus.open(wakeUp);
    }
}
