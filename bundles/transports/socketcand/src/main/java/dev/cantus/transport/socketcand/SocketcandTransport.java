package dev.cantus.transport.socketcand;

import dev.cantus.support.settings.Settings;
import dev.cantus.support.transport.TransportComponent;
import java.io.IOException;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Offers a bus at a socketcand server as a gateway's transport. */
@Component(
        service = {},
        configurationPid = SocketcandTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = SocketcandTransport.Config.class, factory = true)
public final class SocketcandTransport extends TransportComponent<SocketcandDriver.Target> {
    public static final String PID = "dev.cantus.transport.socketcand";

    private static final Logger LOG = LoggerFactory.getLogger(SocketcandTransport.class);

    @ObjectClassDefinition(name = "Cantus socketcand client", description = "A CAN bus at a socketcand server")
    public @interface Config {
        @AttributeDefinition(description = "The name of the bus in this gateway")
        String bus() default "can0";

        @AttributeDefinition(description = "The server's name or address")
        String host() default "127.0.0.1";

        @AttributeDefinition(description = "The server's TCP port")
        int port() default 29536;

        @AttributeDefinition(required = false, description = "The name of the bus at the server. Default: as here.")
        String channel() default "";

        @AttributeDefinition(description = "The bit rate that the bus has, such as 500k or 1M")
        String bitrate() default "500k";

        @AttributeDefinition(required = false, description = "The data bit rate, if the bus is CAN FD")
        String data$_$bitrate() default "";

        @AttributeDefinition(description = "Whether to send no frame, ever")
        boolean listen$_$only() default false;
    }

    public SocketcandTransport() {
        super(Config.class, LOG::error);
    }

    @Override
    protected Opened open(SocketcandDriver.Target choices) throws IOException {
        SocketcandDriver driver = new SocketcandDriver(choices);
        return new Opened(driver.transport(), driver::close);
    }

    @Override
    protected SocketcandDriver.Target read(Settings settings) {
        return new SocketcandDriver.Target(
                settings.bus(),
                settings.get(
                        "host",
                        text -> matching(
                                text,
                                "[\\w.-]{1,253}|\\[?\\p{XDigit}*:[\\w.%-]*:[\\w:.%-]*]?",
                                "a host, without its port")),
                settings.number("port", 1, 65_535),
                settings.get("channel", text -> matching(text, "[\\w.-]{1,64}", "the name of a bus"), settings.bus()),
                settings.timing(),
                settings.flag("listen-only"));
    }

    private static String matching(String text, String pattern, String expected) {
        if (!text.matches(pattern)) {
            throw new IllegalArgumentException("'" + text + "' is not " + expected);
        }
        return text;
    }
}
