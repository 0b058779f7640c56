package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static dev.cantus.itests.support.Reports.json;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Talker;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Peers;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** socketcand between processes, from the unpacked distribution. */
class SocketcandIT {
    private static final String SERVER = "dev.cantus.socketcand.server~main";

    private final Path folder;
    private final Distribution cantus;
    private final int port = Peers.freePort();
    private final Home hub;

    SocketcandIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        cantus = Distribution.unpackIn(folder);
        hub = new Home(folder.resolve("hub"));
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void pythonCanExchangesFramesWithTheDemo() throws IOException {
        cantus.launch("demo", "--socketcand", "" + port, "--waiting", "sleep", "--data-bitrate", "2M")
                .awaitOut("delivered");

        Outcome outcome = Peers.python(cantus, """
                import can, sys, time
                a, b = (can.Bus(interface="socketcand", host="127.0.0.1", port=int(sys.argv[1]), channel="can0")
                        for _ in "ab")
                first = next(message for message in b if message.arbitration_id > 0x7FF)
                print("the demo's, on time:", abs(first.timestamp - time.time()) < 20)
                sent = [bytes([n] * (n % 9)) for n in range(200)] + [bytes(range(64))]
                for data in sent:
                    a.send(can.Message(arbitration_id=0x7F0, is_extended_id=False, data=data))
                time.sleep(0.5)  # so that frames are split across reads
                ours = (bytes(message.data) for message in b if message.arbitration_id == 0x7F0)
                print("all in order:", all(data == next(ours) for data in sent))
                """, "" + port).awaitExit();

        assertThat(outcome.out()).as(outcome.err()).isEqualTo("the demo's, on time: True\nall in order: True\n");
    }

    @Test
    void theDemoRefusesAPortInUse() throws IOException {
        try (ServerSocket taken = Peers.occupyAPort()) {
            Outcome outcome = cantus.cantus("demo", "--socketcand", "" + taken.getLocalPort());

            assertThat(outcome.status()).isEqualTo(2);
            assertThat(outcome.err())
                    .contains("cannot listen on 127.0.0.1:" + taken.getLocalPort())
                    .hasLineCount(1);
        }
    }

    @Test
    void gatewaysInSeparateProcessesShareAVirtualBus() throws IOException {
        Home far = Peers.homeWithoutABus(cantus, folder.resolve("far"));
        configure(far, "dev.cantus.transport.socketcand~can0", "port = " + port);
        configure(far, "dev.cantus.node", "name = far", "waiting = sleep");
        TestBundle.of("talker", Talker.class).writeTo(far.deploy().resolve("talker.jar"));
        cantus.run(far).awaitErr("will be tried again");
        runHub("cycle = 50ms", "host-latency = 8ms");

        for (String subject : new String[] {"periodic", "sporadic", "soft", "bulk"}) {
            assertThat(json(cantus.ctl(hub, "sub", subject, "--count", "1", "--json")))
                    .as(subject)
                    .hasSize(1);
        }
        assertThat(json(cantus.ctl(hub, "nodes", "--json")).findValuesAsText("name"))
                .containsExactlyInAnyOrder("hub", "far");
        assertThat(status(far).at("/transport/link").asText()).endsWith("confirmed by the server");

        assertThat(cantus.ctl(hub, "stream", "change", "periodic", "--period", "200ms"))
                .returns(0, Outcome::status);
        await("the new period at its publisher")
                .untilAsserted(() -> assertThat(
                                json(cantus.ctl(far, "channels", "--json")).findValuesAsText("period_us"))
                        .contains("200000"));

        Launch sub = cantus.launch("ctl", "--home", far.toString(), "sub", "chat", "--count", "1");
        await("an event the other way").until(() -> {
            cantus.ctl(hub, "pub", "chat", "01ff");
            return sub.out().contains("01ff");
        });
    }

    @Test
    void rudeClientsBreakNoCycle() throws IOException {
        // So slow that only a client could make the host miss its budget.
        Launch gateway = runHub("cycle = 1s", "host-latency = 150ms");
        await("the first cycles").until(() -> status(hub).get("cycles").asLong() > 0);
        JsonNode before = status(hub);

        try (SocketChannel deaf = connect("< open can0 >< rawmode >");
                SocketChannel garbage = connect("< open can0 >");
                SocketChannel hasty = connect("< open can0 >")) {
            await("the deaf client's buffers to overflow").until(() -> {
                write(deaf, "< echo >".repeat(1000));
                write(garbage, "\0<<\u007f send zz >>".repeat(1000));
                write(hasty, "< send 0 0 >".repeat(1000));
                return gateway.err().matches("(?s).*so far: [1-9]\\d* frames not read in time.*");
            });
            await("more cycles")
                    .until(() -> status(hub).get("cycles").asLong()
                            >= before.get("cycles").asLong() + 3);
        }

        assertThat(status(hub).get("lost_cycles")).isEqualTo(before.get("lost_cycles"));
    }

    @Test
    void aBadChangeKeepsTheServerAndStoppingItsBundleFreesThePort() throws IOException {
        Launch gateway = runHub("cycle = 50ms");

        configure(hub, SERVER, "port = " + port, "max-client = 3");
        gateway.awaitErr("unknown key 'max-client'");
        try (ServerSocket taken = Peers.occupyAPort()) {
            configure(hub, SERVER, "port = " + taken.getLocalPort());
            gateway.awaitErr("changes nothing: cannot listen on");
        }
        try (SocketChannel client = SocketChannel.open(address())) {
            assertThat(client.socket().getInputStream().readNBytes(6))
                    .asString(US_ASCII)
                    .isEqualTo("< hi >");

            cantus.ctl(hub, "stop", "dev.cantus.transport.socketcand");

            assertThat(client.read(ByteBuffer.allocate(1))).isEqualTo(-1);
        }
        new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
    }

    private Launch runHub(String... master) throws IOException {
        configure(hub, "dev.cantus.transport.virtual~can0", "abortable = false");
        configure(hub, "dev.cantus.master~can0", master);
        configure(hub, "dev.cantus.node", "name = hub", "waiting = sleep");
        configure(hub, SERVER, "port = " + port, "send-share = 50");
        return cantus.run(hub).awaitErr("server listens").awaitErr("is the master of can0");
    }

    private JsonNode status(Home home) throws IOException {
        return json(cantus.ctl(home, "status", "--json")).at("/buses/0");
    }

    private InetSocketAddress address() {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    private SocketChannel connect(String greeting) throws IOException {
        SocketChannel client = SocketChannel.open();
        client.socket().setReceiveBufferSize(4096);
        client.connect(address());
        client.configureBlocking(false);
        write(client, greeting);
        return client;
    }

    private static void write(SocketChannel client, String text) throws IOException {
        client.write(ByteBuffer.wrap(text.getBytes(US_ASCII)));
    }
}
