package dev.cantus.console;

import dev.cantus.console.wire.ControlSocket;
import dev.cantus.console.wire.Link;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.threadio.ThreadIO;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens on the control socket and gives each client a {@link Connection}. */
@Component
public final class Console {
    private static final Logger LOG = LoggerFactory.getLogger(Console.class);
    private static final int MAX_CONNECTIONS = 32;

    private final CommandProcessor gogo;
    private final ThreadIO threadIo;
    private final Catalogue catalogue;

    private final ControlSocket socket;
    private final ServerSocketChannel server;
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private final Thread acceptor = new Thread(this::acceptAll, "cantus-console");

    @Activate
    public Console(BundleContext context, @Reference CommandProcessor gogo, @Reference ThreadIO threadIo)
            throws IOException {
        this.gogo = gogo;
        this.threadIo = threadIo;
        catalogue = new Catalogue(context);

        String data = context.getProperty("cantus.data");
        socket = new ControlSocket(Path.of(Objects.requireNonNull(data, "the framework property cantus.data")));
        server = socket.listen();
    }

    @Activate
    void start() {
        acceptor.start();
    }

    @Deactivate
    void stop() throws IOException, InterruptedException {
        server.close();
        acceptor.join();
        connections.forEach(Connection::dismiss);
        Files.deleteIfExists(socket.file());
    }

    private void acceptAll() {
        while (server.isOpen()) {
            try {
                admit(new Link(server.accept()));
            } catch (ClosedChannelException e) {
                LOG.debug("The control socket is closed");
            } catch (IOException e) {
                LOG.warn("Cannot accept a ctl connection: {}", e.getMessage());
                // The likely cause, a lack of file descriptors, does not pass at once.
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            }
        }
    }

    private void admit(Link link) {
        var shell = new Shell(gogo, threadIo, catalogue, link);
        var connection = new Connection(link, shell);
        if (connections.size() >= MAX_CONNECTIONS) {
            connection.refuse("the gateway already has " + MAX_CONNECTIONS + " ctl connections");
            return;
        }
        connections.add(connection);
        connection.serve(() -> connections.remove(connection));
    }
}
