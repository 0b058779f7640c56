package dev.cantus.cli;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.gateway.GatewayException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.SocketChannel;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ConfigurationAdmin;

/** The demo's socketcand server. */
record DemoServer(int port) {
    private static final InetAddress ADDRESS = InetAddress.getLoopbackAddress();

    /** Tries the port now, since the server could only log that it is taken. It does not listen, so nobody gets in. */
    static DemoServer on(int port) {
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException("--socketcand takes a port from 1 to 65535, not " + port);
        }
        try (SocketChannel trial = SocketChannel.open()) {
            trial.socket().setReuseAddress(true);
            trial.bind(new InetSocketAddress(ADDRESS, port));
        } catch (IOException e) {
            throw new GatewayException("--socketcand cannot listen on %s:%d: %s"
                    .formatted(ADDRESS.getHostAddress(), port, e.getMessage()));
        }
        return new DemoServer(port);
    }

    /** To be called once the bus runs, so that a client that gets in finds it. */
    void start(BundleContext context) throws IOException {
        requireNonNull(context.getService(requireNonNull(context.getServiceReference(ConfigurationAdmin.class))))
                .getFactoryConfiguration("dev.cantus.socketcand.server", "demo", "?")
                .update(FrameworkUtil.asDictionary(
                        Map.of("address", ADDRESS.getHostAddress(), "port", Integer.toString(port))));
    }
}
