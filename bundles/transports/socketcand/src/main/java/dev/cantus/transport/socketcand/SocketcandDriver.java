package dev.cantus.transport.socketcand;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanTransport;
import dev.cantus.support.transport.QueuedDriver;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a connection to a socketcand server, on a thread of its own. */
final class SocketcandDriver implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SocketcandDriver.class);
    private static final long FIRST_PAUSE_NS = 20_000_000;
    private static final long LONGEST_PAUSE_NS = 1_000_000_000;

    /**
     * Which bus to reach, and where.
     *
     * @param bus its name in this gateway
     * @param channel its name at the server
     */
    record Target(String bus, String host, int port, String channel, BitTiming timing, boolean listenOnly) {}

    private final Target target;
    private final String where;
    private final SelectorThread loop;
    private final QueuedDriver driver;
    private long pauseNs = FIRST_PAUSE_NS;

    SocketcandDriver(Target target) throws IOException {
        this.target = target;
        this.where = target.channel + " at " + target.host + ":" + target.port;
        this.loop = new SelectorThread("cantus-socketcand-" + target.bus, this::run);
        this.driver = new QueuedDriver(target.timing, target.listenOnly, loop::wakeUp);
        loop.start();
    }

    CanTransport transport() {
        return driver.transport();
    }

    @Override
    public void close() {
        loop.stop();
    }

    private void run() {
        while (loop.running()) {
            try (SocketChannel socket = SocketChannel.open()) {
                converse(socket, connect(socket));
            } catch (IOException e) {
                String cause = where + ": " + Objects.requireNonNullElse(e.getMessage(), e.toString());
                if (driver.down(cause)) {
                    LOG.warn("{} is down, and will be tried again: {}", target.bus, cause);
                }
                pause();
            }
        }
        driver.down("stopped");
    }

    private SelectionKey connect(SocketChannel socket) throws IOException {
        InetSocketAddress address = new InetSocketAddress(target.host, target.port);
        if (address.isUnresolved()) {
            throw new UnknownHostException("unknown host");
        }
        // With no lingering, what the kernel has not sent by the end of the connection is never sent.
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).setOption(StandardSocketOptions.SO_LINGER, 0);
        SelectionKey key = loop.register(socket, SelectionKey.OP_CONNECT);
        long giveUpNs = System.nanoTime() + ClientSession.SILENCE_NS;
        socket.connect(address);
        while (loop.running() && !socket.finishConnect()) {
            if (System.nanoTime() >= giveUpNs) {
                throw new SocketTimeoutException("the host does not answer");
            }
            loop.await(giveUpNs);
        }
        return key;
    }

    private void converse(SocketChannel socket, SelectionKey key) throws IOException {
        ByteBuffer in = ByteBuffer.allocate(16 * 1024);
        CommandWriter out = new CommandWriter();
        ClientSession session = new ClientSession(target.channel, driver, out, this::up, System.nanoTime());
        while (loop.running()) {
            if (socket.read(in.clear()) < 0) {
                throw new EOFException(session.farewell());
            }
            long dueNs = session.work(in.flip(), System.nanoTime());
            out.writeTo(socket);
            key.interestOps(SelectionKey.OP_READ | (out.isEmpty() ? 0 : SelectionKey.OP_WRITE));
            loop.await(dueNs);
        }
    }

    private void up(String confirmation) {
        pauseNs = FIRST_PAUSE_NS;
        driver.up(where + ", " + confirmation);
        LOG.info("{} is connected to {}, {}", target.bus, where, confirmation);
    }

    private void pause() {
        long untilNs = System.nanoTime() + pauseNs;
        pauseNs = Math.min(2 * pauseNs, LONGEST_PAUSE_NS);
        try {
            while (loop.running() && System.nanoTime() < untilNs) {
                loop.await(untilNs);
            }
        } catch (IOException e) {
            throw new IllegalStateException("a selector with no channel has failed", e);
        }
    }
}
