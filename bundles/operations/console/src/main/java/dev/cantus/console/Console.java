package dev.cantus.console;

import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlSocket;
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

/** Listens on the control socket and gives each client a {@link ClientConnection}. */
@Component
public final class Console {
    private static final Logger LOG = LoggerFactory.getLogger(Console.class);
    private static final int MAX_CONNECTIONS = 32;

    private final CommandProcessor gogo;
    private final ThreadIO threadIo;
    private final CommandIndex commandIndex;

    private final ControlSocket socket;
    private final ServerSocketChannel server;
    private final Set<ClientConnection> connections = ConcurrentHashMap.newKeySet();
    private final Thread acceptor = new Thread(this::acceptAll, "cantus-console");

    @Activate
    public Console(BundleContext context, @Reference CommandProcessor gogo, @Reference ThreadIO threadIo)
            throws IOException {
        this.gogo = gogo;
        this.threadIo = threadIo;
        commandIndex = new CommandIndex(context);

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
        connections.forEach(ClientConnection::dismiss);
        Files.deleteIfExists(socket.file());
    }

    private void acceptAll() {
        while (server.isOpen()) {
            try {
                admit(new ControlConnection(server.accept()));
            } catch (ClosedChannelException e) {
                LOG.debug("The control socket is closed");
            } catch (IOException e) {
                LOG.warn("Cannot accept a ctl connection: {}", e.getMessage());
                // The likely cause, a lack of file descriptors, does not pass at once.
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            }
        }
    }

    private void admit(ControlConnection control) {
        var session = new GogoSession(gogo, threadIo, commandIndex, control);
        var connection = new ClientConnection(control, session);
        if (connections.size() >= MAX_CONNECTIONS) {
            connection.refuse("the gateway already has " + MAX_CONNECTIONS + " ctl connections");
            return;
        }
        connections.add(connection);
        connection.serve(() -> connections.remove(connection));
    }
}
