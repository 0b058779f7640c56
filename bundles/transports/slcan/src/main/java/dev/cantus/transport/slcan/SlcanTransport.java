package dev.cantus.transport.slcan;

import dev.cantus.can.BitTiming;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.transport.TransportComponent;
import java.nio.file.Path;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Offers the bus behind a serial adapter as a gateway's transport.
 *
 * <p>The adapter confirms nothing, so a frame counts as sent once it would have crossed the serial line and an idle
 * bus. The host latency must cover the line and 1 ms of USB in each direction, and the host itself.
 */
@Component(
        service = {},
        configurationPid = SlcanTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = SlcanTransport.Config.class, factory = true)
public final class SlcanTransport extends TransportComponent<SlcanDriver.Choices> {
    public static final String PID = "dev.cantus.transport.slcan";

    private static final Logger LOG = LoggerFactory.getLogger(SlcanTransport.class);

    @ObjectClassDefinition(name = "Cantus slcan adapter", description = "A CAN bus behind a serial port")
    public @interface Config {
        @AttributeDefinition(description = "The name of the bus")
        String bus() default "can0";

        @AttributeDefinition(description = "The serial port, such as /dev/ttyACM0")
        String device() default "";

        @AttributeDefinition(description = "The rate of the serial line")
        int baud() default 115_200;

        @AttributeDefinition(description = "The bit rate of the bus, such as 500k or 1M")
        String bitrate() default "500k";

        @AttributeDefinition(required = false, description = "The data bit rate, which makes the bus CAN FD")
        String data$_$bitrate() default "";

        @AttributeDefinition(description = "The adapter's firmware: lawicel or canable")
        String dialect() default "lawicel";

        @AttributeDefinition(description = "Whether to send no frame, ever, and have the adapter acknowledge none")
        boolean listen$_$only() default false;
    }

    public SlcanTransport() {
        super(Config.class, LOG::error);
    }

    @Override
    protected Opened open(SlcanDriver.Choices choices) {
        SlcanDriver driver = new SlcanDriver(choices);
        return new Opened(driver.transport(), driver::close);
    }

    @Override
    protected SlcanDriver.Choices read(Settings settings) {
        BitTiming timing = settings.timing();
        boolean listenOnly = settings.flag("listen-only");
        Dialect dialect = settings.get("dialect", Dialect::named);
        return new SlcanDriver.Choices(
                settings.bus(),
                settings.get("device", SlcanTransport::device),
                settings.number("baud", 9_600, 12_000_000),
                timing,
                listenOnly,
                dialect.opening(timing, listenOnly),
                dialect.cautions(timing, listenOnly));
    }

    private static Path device(String text) {
        Path path = Path.of(text);
        if (!path.isAbsolute()) {
            throw new IllegalArgumentException("'" + text + "' is not a whole path, such as /dev/ttyACM0");
        }
        return path;
    }
}
