package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A packaged gateway whose adapter is one end of a pair of pseudo-terminals. */
class SlcanIT {
    private static final Path SOCAT = Path.of("/usr/bin/socat");

    private final Path folder;
    private final Distribution cantus;
    private final Home home;
    private final Path device;
    private final Path farEnd;

    SlcanIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        device = folder.resolve("adapter");
        farEnd = folder.resolve("far-end");
        Peers.configure(home, "dev.cantus.transport.virtual~can0", "bus = unused");
        Peers.configure(home, "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 8ms");
        Peers.configure(home, "dev.cantus.node", "waiting = sleep");
        Peers.configure(home, "dev.cantus.transport.slcan~can0", "device = " + device);
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void pythonCanExchangesFramesWithItBeforeAndAfterReplugging() throws IOException {
        int port = Peers.freePort();
        Peers.configure(home, "dev.cantus.socketcand.server~main", "port = " + port);
        Launch gateway = cantus.run(home).awaitErr("does not exist; plug the adapter in");

        for (int plugging = 0; plugging < 2; plugging++) {
            Launch cable = plugIn("pty,raw,echo=0,link=" + farEnd);
            await("the far end").until(() -> Files.exists(farEnd));
            // What the transport receives is seen through the gateway's socketcand server.
            var outcome =
                    Peers.python(cantus, """
                    import can, sys
                    serial = can.Bus(interface="slcan", channel=sys.argv[1], bitrate=500000, sleep_after_open=0)
                    print("from the master:", next(iter(serial)).is_extended_id)
                    tcp = can.Bus(interface="socketcand", host="127.0.0.1", port=int(sys.argv[2]), channel="can0")
                    for source, sink, id in (serial, tcp, 0x123), (tcp, serial, 0x456):
                        source.send(can.Message(arbitration_id=id, is_extended_id=False, data=[1, 0xAB]))
                        print(next(message for message in sink if message.arbitration_id == id).data.hex())
                    """, farEnd.toString(), "" + port).awaitExit();
            assertThat(outcome.out()).as(outcome.err()).isEqualTo("from the master: True\n01ab\n01ab\n");

            cable.terminate();
            gateway.awaitErr("was it unplugged?");
        }
    }

    @Test
    void anAdapterThatRefusesFramesIsAWarning() throws IOException {
        plugIn("pty,raw,echo=0,link=" + farEnd);
        await("the far end").until(() -> Files.exists(farEnd));
        Peers.python(cantus, """
    import serial, sys
    port = serial.Serial(sys.argv[1])
    print("open")
    while True:
        port.write(b"\\a" if port.read_until(b"\\r").startswith(b"T") else b"\\r")
    """, farEnd.toString()).awaitOut("open");
        cantus.run(home).awaitErr("refuses frames");

        assertThat(new Operator(home).run("status --bus can0").out()).contains("refuses frames, which are lost");
    }

    @Test
    void listeningOnlyItWritesNoFrameEvenForAMaster() throws IOException {
        Path written = folder.resolve("written");
        Peers.configure(home, "dev.cantus.transport.slcan~can0", "device = " + device, "listen-only = true");
        plugIn("create:" + written, "-u");
        Launch gateway = cantus.run(home).awaitErr("is open on");
        assertThat(cantus.ctl(home, "status", "--bus", "can0").out()).contains("listening only");

        gateway.terminate();

        await("the channel to be closed")
                .untilAsserted(
                        () -> assertThat(Files.readString(written, US_ASCII)).matches("(C\rC\rS6\rL\r){1,2}C\r"));
    }

    @Test
    void aBusyDeviceIsTakenOnceItIsFreeAndIsFreeOnceTheBundleStops() throws IOException {
        String hold = """
                import serial, sys, time
                port = serial.Serial(sys.argv[1], exclusive=True)
                print("held")
                time.sleep(60)
                """;
        plugIn("pty,raw,echo=0,link=" + farEnd);
        Launch holder = Peers.python(cantus, hold, device.toString()).awaitOut("held");
        Launch gateway = cantus.run(home).awaitErr("is busy");

        holder.kill();
        gateway.awaitErr("is open on");

        cantus.ctl(home, "stop", "dev.cantus.transport.slcan");
        Peers.python(cantus, hold, device.toString()).awaitOut("held");
    }

    @Test
    void aNativeLibraryThatDoesNotLoadLeavesTheOtherBusesRunning() throws IOException {
        Peers.configure(home, "dev.cantus.master~can0", "bus = unused");
        String launcher = cantus.root().resolve("bin/cantus").toString();
        // The library takes its native code from a folder of this name, and has none for this one.
        String options =
                "CANTUS_JAVA_OPTS=-Dos.arch_full=none -Djava.io.tmpdir=%1$s -Duser.home=%1$s".formatted(folder);

        cantus.launch(Path.of("env"), options, launcher, "run", "--home", home.toString())
                .awaitErr("native library of jSerialComm does not load")
                .awaitErr("Running in");

        await("the other bus")
                .untilAsserted(() -> assertThat(
                                cantus.ctl(home, "status", "--bus", "unused").out())
                        .containsPattern("state +running"));
    }

    private Launch plugIn(String otherEnd, String... options) throws IOException {
        assumeTrue(Files.isExecutable(SOCAT), "socat is not installed");
        var arguments = new ArrayList<>(List.of(options));
        arguments.add("pty,raw,echo=0,link=" + device);
        arguments.add(otherEnd);
        Launch cable = cantus.launch(SOCAT, arguments.toArray(String[]::new));
        await("the device").until(() -> Files.exists(device));
        return cable;
    }
}
