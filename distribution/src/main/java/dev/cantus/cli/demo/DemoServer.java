package dev.cantus.cli.demo;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.home.GatewayException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/**
 * A server that the demo opens on the loopback address.
 *
 * @param pid its configuration, with the instance's name after a {@code ~} if it is a factory's
 */
record DemoServer(List<String> features, String pid, int port) {
    private static final InetAddress ADDRESS = InetAddress.getLoopbackAddress();

    /** Tries the port now, since the server could only log that it is taken. It does not listen, so nobody gets in. */
    static DemoServer on(String option, List<String> features, String pid, int port) {
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException(option + " takes a port from 1 to 65535, not " + port);
        }
        try (SocketChannel trial = SocketChannel.open()) {
            trial.socket().setReuseAddress(true);
            trial.bind(new InetSocketAddress(ADDRESS, port));
        } catch (IOException e) {
            throw new GatewayException(
                    "%s cannot listen on %s:%d: %s".formatted(option, ADDRESS.getHostAddress(), port, e.getMessage()));
        }
        return new DemoServer(features, pid, port);
    }

    /** To be called once the bus runs, so that a client that gets in finds it. */
    void start(BundleContext context) throws IOException {
        ConfigurationAdmin admin = requireNonNull(
                context.getService(requireNonNull(context.getServiceReference(ConfigurationAdmin.class))));
        String[] parts = pid.split("~", 2);
        Configuration configuration = parts.length == 1
                ? admin.getConfiguration(pid, "?")
                : admin.getFactoryConfiguration(parts[0], parts[1], "?");
        configuration.update(FrameworkUtil.asDictionary(
                Map.of("address", ADDRESS.getHostAddress(), "port", Integer.toString(port))));
    }
}
