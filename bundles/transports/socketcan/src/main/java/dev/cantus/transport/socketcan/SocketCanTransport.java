package dev.cantus.transport.socketcan;

import dev.cantus.support.settings.Settings;
import dev.cantus.support.transport.TransportComponent;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Offers a Linux CAN interface as a gateway's transport. The bus stays while the interface comes and goes. */
@Component(
        service = {},
        configurationPid = SocketCanTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = SocketCanTransport.Config.class, factory = true)
public final class SocketCanTransport extends TransportComponent<SocketCanSettings> {
    public static final String PID = "dev.cantus.transport.socketcan";

    private static final Logger LOG = LoggerFactory.getLogger(SocketCanTransport.class);

    @ObjectClassDefinition(name = "Cantus SocketCAN bus", description = "A CAN interface of this Linux host")
    public @interface Config {
        @AttributeDefinition(description = "The name of the bus")
        String bus() default "can0";

        /** The key is {@code interface}: a dollar sign is left out. */
        @AttributeDefinition(
                name = "Interface",
                required = false,
                description = "The network interface. Default: the name of the bus.")
        String $interface() default "";

        @AttributeDefinition(description = "The bit rate that the interface is set to, such as 500k or 1M")
        String bitrate() default "500k";

        @AttributeDefinition(required = false, description = "The data bit rate, which makes the bus CAN FD")
        String data$_$bitrate() default "";

        @AttributeDefinition(description = "Whether the gateway never sends a frame on this bus")
        boolean listen$_$only() default false;

        @AttributeDefinition(
                required = false,
                description =
                        "How long the controller waits for its next frame, such as 300us. Default: by the driver.")
        String frame$_$gap() default "";

        @AttributeDefinition(
                required = false,
                description = "How many frames the controller itself holds. Default: by the driver.")
        String controller$_$frames() default "";

        @AttributeDefinition(
                required = false,
                description =
                        "How late this gateway may react, adapter included. Default: within the bus's host latency.")
        String controller$_$latency() default "";
    }

    public SocketCanTransport() {
        super(Config.class, LOG::error);
    }

    @Override
    protected SocketCanSettings read(Settings settings) {
        return SocketCanSettings.read(settings.values());
    }

    @Override
    protected Opened open(SocketCanSettings settings) {
        Kernel kernel;
        try {
            kernel = new LinuxKernel();
        } catch (LinkageError e) {
            throw new IllegalArgumentException(
                    "SocketCAN's native library will not load. It needs Linux with glibc on x86_64,"
                            + " aarch64 or armv7, and a home that is not mounted noexec. " + e.getMessage(),
                    e);
        }
        SocketCanDriver driver = new SocketCanDriver(settings, kernel);
        return new Opened(driver.start(), driver::close);
    }
}
