package dev.cantus.transport.socketcand;

import dev.cantus.can.CanPort;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.function.Function;
import jdk.net.ExtendedSocketOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves bytes between a client's socket and its session, and never waits for either. */
final class ServerConnection {
    private static final Logger LOG = LoggerFactory.getLogger(ServerConnection.class);
    private static final int SOCKET_BUFFER_BYTES = 64 * 1024;
    private static final long REPORT_EVERY_NS = 10_000_000_000L;

    private final SocketChannel socket;
    private final SelectorThread loop;
    private final SelectionKey key;
    private final String peer;
    private final ByteBuffer in = ByteBuffer.allocate(4096);
    private final CommandWriter out = new CommandWriter();
    private final ServerSession session;
    private final boolean canAcknowledgeAtOnce;
    private boolean left;
    private boolean madeRoom;
    private ClientLossCounters reported = ClientLossCounters.NONE;
    private long nextReportNs = Long.MIN_VALUE;

    ServerConnection(SocketChannel socket, SelectorThread loop, Function<CommandWriter, ServerSession> sessions)
            throws IOException {
        this.socket = socket.setOption(StandardSocketOptions.TCP_NODELAY, true)
                .setOption(StandardSocketOptions.SO_KEEPALIVE, true)
                .setOption(StandardSocketOptions.SO_SNDBUF, SOCKET_BUFFER_BYTES);
        this.canAcknowledgeAtOnce = socket.supportedOptions().contains(ExtendedSocketOptions.TCP_QUICKACK);
        this.loop = loop;
        this.peer = socket.getRemoteAddress().toString().replaceFirst("^/", "");
        this.key = loop.register(socket, SelectionKey.OP_READ);
        this.session = sessions.apply(out);
        LOG.info("The socketcand client {} has connected", peer);
    }

    /** Does what is due, and returns false once the connection is closed. */
    boolean work() {
        read();
        try {
            session.work(in.flip(), System.nanoTime());
            in.compact();
        } catch (ProtocolException e) {
            out.say("error " + e.getMessage());
            write();
            close("is disconnected: " + e.getMessage());
            return false;
        } catch (RuntimeException e) {
            LOG.error("Unexpected failure in serving {}; the other clients go on", peer, e);
            close("is disconnected");
            return false;
        }
        madeRoom = !out.hasRoomFor(2);
        write();
        madeRoom &= out.hasRoomFor(2);
        // A script may send its frames and exit at once. They are still to be sent.
        if (left && session.windDown()) {
            close("has left");
            return false;
        }
        key.interestOps(
                (left || !in.hasRemaining() ? 0 : SelectionKey.OP_READ) | (out.isEmpty() ? 0 : SelectionKey.OP_WRITE));
        reportLosses();
        return true;
    }

    long dueNs() {
        return Math.min(session.dueNs(), madeRoom ? Long.MIN_VALUE : CanPort.NEVER);
    }

    void close(String how) {
        session.close();
        ServerLoop.closeQuietly(socket);
        LOG.info("The socketcand client {} {} ({})", peer, how, session.losses());
    }

    private void read() {
        try {
            left = left || (loop.isReady(key) && socket.read(in) < 0);
        } catch (IOException reset) {
            left = true;
        }
    }

    private void write() {
        try {
            if (out.writeTo(socket) > 0 && canAcknowledgeAtOnce) {
                // python-can holds a frame back until its last is acknowledged, which a write makes Linux put off.
                socket.setOption(ExtendedSocketOptions.TCP_QUICKACK, true);
            }
        } catch (IOException reset) {
            out.discard(); // Reading finds the same, after what the client had sent.
        }
    }

    private void reportLosses() {
        long nowNs = System.nanoTime();
        if (nowNs >= nextReportNs && !session.losses().equals(reported)) {
            reported = session.losses();
            nextReportNs = nowNs + REPORT_EVERY_NS;
            LOG.warn("The socketcand client {} so far: {}", peer, reported);
        }
    }
}
