package dev.cantus.transport.socketcand;

import dev.cantus.can.CanTransport;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.settings.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the gateway's buses to socketcand clients. */
@Component(
        service = {},
        configurationPid = SocketcandServer.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = SocketcandServer.Config.class, factory = true)
public final class SocketcandServer {
    public static final String PID = "dev.cantus.socketcand.server";

    private static final Logger LOG = LoggerFactory.getLogger(SocketcandServer.class);

    @ObjectClassDefinition(name = "Cantus socketcand server", description = "This gateway's buses, over TCP")
    public @interface Config {
        @AttributeDefinition(description = "The address to listen on. Whoever can reach it can use every bus.")
        String address() default "127.0.0.1";

        @AttributeDefinition(description = "The TCP port")
        int port() default 29536;

        @AttributeDefinition(description = "How many clients are served at a time")
        int max$_$clients() default 16;

        @AttributeDefinition(description = "The percentage of a bus's time that each tool may take")
        int send$_$share() default 10;

        @AttributeDefinition(description = "Whether other gateways may join as nodes, which send-share does not limit")
        boolean gateways() default true;

        @AttributeDefinition(description = "Whether to refuse every frame that a client sends")
        boolean listen$_$only() default false;
    }

    private record Choices(InetSocketAddress address, ClientPermissions permissions) {}

    private record Running(Choices choices, ServerLoop server) {}

    private final ComponentConfiguration configuration;
    private final Map<CanTransport, String> transports = new LinkedHashMap<>();
    private final Map<String, CanTransport> buses = new ConcurrentHashMap<>();
    private volatile @Nullable Running running;

    @Activate
    public SocketcandServer(BundleContext context) {
        configuration = new ComponentConfiguration(context, LOG::error);
    }

    @Activate
    @Modified
    void configure(Map<String, Object> properties) {
        configuration.take(properties, given -> read(new Settings(given, Config.class)), this::change);
    }

    @Deactivate
    void deactivate() {
        stop();
        configuration.close();
    }

    private void stop() {
        Running old = running;
        running = null;
        if (old != null) {
            old.server.close();
        }
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC, target = "(bus=*)")
    synchronized void addTransport(CanTransport transport, Map<String, Object> properties) {
        transports.put(transport, String.valueOf(properties.get(CanTransport.BUS)));
        offerFirstOfEachName();
    }

    synchronized void removeTransport(CanTransport transport) {
        transports.remove(transport);
        buses.values().remove(transport);
        offerFirstOfEachName();
        Running now = running;
        if (now != null) {
            now.server.busesChanged();
        }
    }

    /** The old server goes on until the new one listens, unless it is in the way. */
    private void change(Choices wanted) {
        Running old = running;
        if (old == null) {
            running = start(wanted);
        } else if (old.server.port() != wanted.address.getPort()) {
            running = start(wanted);
            old.server.close();
        } else if (!old.choices.equals(wanted)) {
            stop();
            try {
                running = start(wanted);
            } catch (IllegalArgumentException e) {
                running = start(old.choices);
                throw e;
            }
        }
    }

    private void offerFirstOfEachName() {
        transports.forEach((transport, name) -> buses.putIfAbsent(name, transport));
    }

    private Running start(Choices choices) {
        String where = choices.address.getHostString() + ":" + choices.address.getPort();
        try {
            ServerLoop server = new ServerLoop(choices.address, choices.permissions, buses);
            LOG.info("The socketcand server listens on {}", where);
            return new Running(choices, server);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot listen on " + where + ": " + e.getMessage(), e);
        }
    }

    private static Choices read(Settings settings) {
        return new Choices(
                new InetSocketAddress(
                        settings.get("address", SocketcandServer::address), settings.number("port", 1, 65_535)),
                new ClientPermissions(
                        settings.number("max-clients", 1, 128),
                        settings.number("send-share", 1, 100),
                        settings.flag("gateways"),
                        settings.flag("listen-only")));
    }

    private static InetAddress address(String text) {
        try {
            return InetAddress.getByName(text);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("'" + text + "' is no address", e);
        }
    }
}
