package dev.cantus.transport.socketcand;

import static dev.cantus.transport.socketcand.Peer.frame;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Server and client over real sockets. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SocketsTest {
    private static final BitTiming TIMING = new BitTiming(500_000, 2_000_000);
    private static final InetAddress HOST = InetAddress.getLoopbackAddress();

    private final VirtualBus bus = new VirtualBus(TIMING, true);
    private final Peer local = new Peer(bus);
    private final List<AutoCloseable> opened = new ArrayList<>();

    @AfterEach
    void noThreadIsLeft() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("cantus-"));
    }

    @Test
    void aClientComesBackByItselfWithNoBacklog() throws Exception {
        ServerLoop server = serve(0);
        int port = server.port();
        SocketcandDriver client = join(port, false);
        Peer remote = new Peer(client.transport());
        await(() -> remote.port.offer(frame("001##1AB"), 1, System.nanoTime()));
        await(() -> remote.poll(System.nanoTime()).contains("sent 001##1AB"));

        server.close();
        remote.port.offer(frame("002#"), 2, System.nanoTime());
        await(() -> state(client).startsWith("down"));
        assertThat(remote.port.offer(frame("003#"), 3, System.nanoTime())).isFalse();
        serve(port);
        await(() -> remote.port.offer(frame("004#"), 4, System.nanoTime()));
        await(() -> remote.poll(System.nanoTime()).contains("sent 004#"));

        assertThat(local.poll(System.nanoTime())).containsExactly("001##1AB", "004#");
        assertThat(state(client)).endsWith("confirmed by the server");
    }

    @Test
    void aClientThatOnlyListensHearsAndNeverSends() throws Exception {
        SocketcandDriver client = join(serve(0).port(), true);
        Peer remote = new Peer(client.transport());
        await(() -> state(client).endsWith("confirmed by the server"));

        assertThat(remote.port.offer(frame("001#"), 1, System.nanoTime())).isFalse();
        local.port.offer(frame("002#"), 2, System.nanoTime());

        await(() -> remote.poll(System.nanoTime()).contains("002#"));
        assertThat(local.poll(System.nanoTime())).containsExactly("sent 002#");
    }

    @Test
    void allIsSentOfAScriptThatExitsWithoutReading() throws Exception {
        try (Socket script = new Socket(HOST, serve(0).port())) {
            await(() -> script.getInputStream().available() > 0);
            script.getOutputStream().write(("< open can0 >" + "< send 7 0 >".repeat(500)).getBytes(US_ASCII));
        }

        await(() -> local.poll(System.nanoTime()).size() == 500);
    }

    @Test
    void oneClientTooManyIsToldSo() throws Exception {
        int port = serve(0).port();
        try (Socket first = new Socket(HOST, port);
                Socket second = new Socket(HOST, port)) {
            assertThat(first.getInputStream().readNBytes(6)).asString(US_ASCII).isEqualTo("< hi >");
            assertThat(second.getInputStream()).hasContent("< error too many clients >");
        }
    }

    private ServerLoop serve(int port) throws IOException {
        var server = new ServerLoop(
                new InetSocketAddress(HOST, port), new ClientPermissions(1, 50, true, false), Map.of("can0", bus));
        opened.add(server);
        return server;
    }

    private SocketcandDriver join(int port, boolean listenOnly) throws IOException {
        var client = new SocketcandDriver(
                new SocketcandDriver.Target("far", HOST.getHostAddress(), port, "can0", TIMING, listenOnly));
        opened.add(client);
        return client;
    }

    private static String state(SocketcandDriver client) {
        return client.transport().status().get("link");
    }

    private static void await(Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            Thread.sleep(2);
        }
    }
}
