package dev.cantus.transport.socketcand;

import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A listening socket and all its clients, on one thread that gives each a bounded turn. */
final class ServerLoop implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ServerLoop.class);

    /** So that connecting again and again cannot keep the thread from the other clients. */
    private static final long ACCEPT_EVERY_NS = 10_000_000;

    private final ClientPermissions permissions;
    private final Map<String, CanTransport> buses;
    private final ServerSocketChannel listener = ServerSocketChannel.open();
    private final SelectorThread loop;
    private final SelectionKey accepting;
    private final List<ServerConnection> connections = new ArrayList<>();

    /** One object for all ports, so that a bus wakes the thread once. */
    private final Runnable wakeUp;

    private long nextAcceptNs = Long.MIN_VALUE;

    /** Starts to listen. Other threads may change {@code buses}, and then call {@link #busesChanged()}. */
    ServerLoop(InetSocketAddress address, ClientPermissions permissions, Map<String, CanTransport> buses)
            throws IOException {
        this.permissions = permissions;
        this.buses = buses;
        try {
            listener.bind(address);
            loop = new SelectorThread("cantus-socketcand-server-" + port(), this::run);
            accepting = loop.register(listener, SelectionKey.OP_ACCEPT);
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        wakeUp = loop::wakeUp;
        loop.start();
    }

    int port() {
        return listener.socket().getLocalPort();
    }

    void busesChanged() {
        loop.wakeUp();
    }

    @Override
    public void close() {
        loop.stop();
    }

    static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            LOG.debug("A socket did not close cleanly", e);
        }
    }

    private void run() {
        try (listener) {
            while (loop.running()) {
                long dueNs = accept(System.nanoTime());
                connections.removeIf(connection -> !connection.work());
                // Asked afterwards, since one client's frame is the next event of all.
                for (ServerConnection connection : connections) {
                    dueNs = Math.min(dueNs, connection.dueNs());
                }
                loop.await(dueNs);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("the socketcand server has failed", e);
        } finally {
            connections.forEach(connection -> connection.close("is disconnected: the server stops"));
        }
    }

    /** Returns when to look again. */
    private long accept(long nowNs) {
        if (loop.isReady(accepting)) {
            nextAcceptNs = nowNs + ACCEPT_EVERY_NS;
            try {
                SocketChannel socket = listener.accept();
                if (socket != null) {
                    admit(socket, nowNs);
                }
            } catch (IOException e) {
                LOG.warn("The socketcand server cannot accept a client: {}", e.getMessage());
                nextAcceptNs = nowNs + 100 * ACCEPT_EVERY_NS;
            }
        }
        boolean pausing = nowNs < nextAcceptNs;
        accepting.interestOps(pausing ? 0 : SelectionKey.OP_ACCEPT);
        return pausing ? nextAcceptNs : CanPort.NEVER;
    }

    private void admit(SocketChannel socket, long nowNs) {
        try {
            if (connections.size() < permissions.maxClients()) {
                long epochOffsetNs = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();
                connections.add(new ServerConnection(
                        socket, loop, out -> new ServerSession(buses, permissions, out, wakeUp, epochOffsetNs, nowNs)));
                return;
            }
            CommandWriter refusal = new CommandWriter();
            refusal.say("error too many clients");
            refusal.writeTo(socket); // A new socket has room for it.
        } catch (IOException e) {
            LOG.debug("A socketcand client left at once", e);
        }
        closeQuietly(socket);
    }
}
