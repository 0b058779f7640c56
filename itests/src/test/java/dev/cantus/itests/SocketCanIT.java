package dev.cantus.itests;

import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.itests.support.CanHost;
import dev.cantus.itests.support.CanHost.Job;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Two packaged gateways on a real kernel. Each is on every bus, and "alpha" is the master of all. */
class SocketCanIT {
    private static final Path INSTALL = Path.of(System.getProperty("cantus.install"));
    private static final String QUICK_START =
            "-XX:+UseSerialGC -Xms128m -XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote -XX:-UsePerfData";
    private static final String ALPHA = "alpha";
    private static final String BETA = "beta";
    private static final Bus VIRTUAL = new Bus("fd", "vcan0", "vcan0", "2M");
    private static final Bus CONTROLLERS = new Bus("classic", "can0", "can1", "");

    private static Path folder;
    private static CanHost host;
    private static Job alpha;
    private static Job beta;
    private static int subjects;

    record Bus(String name, String alphaDevice, String betaDevice, String dataBitrate) {}

    /** A can0 that is not emulated may have a machine on it, and is left alone. */
    static List<Bus> buses() {
        return CanHost.isEmulated() ? List.of(VIRTUAL, CONTROLLERS) : List.of(VIRTUAL);
    }

    @BeforeAll
    static void runTwoGateways(@TempDir Path spool) throws IOException {
        folder = spool;
        host = CanHost.start(spool);
        alpha = run(ALPHA);
        beta = run(BETA);
        for (Job gateway : List.of(alpha, beta)) {
            host.await("a gateway")
                    .atMost(CanHost.START_PATIENCE)
                    .until(() -> gateway.isDone() || gateway.err().contains("Running in"));
            assertThat(gateway.isDone()).as(gateway.err()).isFalse();
        }
        for (Bus bus : buses()) {
            awaitStatus(BETA, bus, "/state", "running");
        }
    }

    @AfterAll
    static void stop() throws IOException, InterruptedException {
        if (host != null) {
            host.stop();
        }
    }

    @ParameterizedTest
    @MethodSource("buses")
    void theMasterKnowsBothNodes(Bus bus) throws IOException {
        host.await("beta's hello")
                .untilAsserted(
                        () -> assertThat(json(ctl(ALPHA, bus, "nodes --json").awaitExit())
                                        .findValuesAsText("name"))
                                .containsExactly(ALPHA, BETA));
    }

    @ParameterizedTest
    @MethodSource("buses")
    void allThreeClassesGoBothWays(Bus bus) throws IOException {
        List<Exchange> exchanges = new ArrayList<>();
        for (String from : List.of(ALPHA, BETA)) {
            exchanges.add(new Exchange(bus, from, "0102", "--period 1s --count 3"));
            exchanges.add(new Exchange(bus, from, "03", "--class hrt --deadline 4s"));
            exchanges.add(
                    new Exchange(bus, from, "04".repeat(bus.equals(VIRTUAL) ? 64 : 8), "--class srt --deadline 2s"));
            exchanges.add(new Exchange(bus, from, "0506070809".repeat(14), "--class nrt"));
        }

        complete(exchanges);
    }

    @ParameterizedTest
    @MethodSource("buses")
    void candumpSeesAPublicationAndCansendReachesItsSubscriber(Bus bus) throws IOException {
        Job dump = host.spawn("exec candump -L " + bus.betaDevice());
        host.await("candump to listen").until(() -> !dump.out().isEmpty());
        // The stream is admitted for as long as this goes on, and sends only once in a while.
        ctl(ALPHA, bus, "pub tools c0ffee01 --class hrt --deadline 10s --count 1000");

        host.await("the frame").until(() -> dump.out().contains("C0FFEE01\n"));
        Matcher frame = Pattern.compile(" (\\p{XDigit}{8}#(#\\d)?)C0FFEE01").matcher(dump.out());
        assertThat(frame.find()).isTrue();
        // Newer kernels add a flag of their own to that of the bit rate switch.
        assertThat(frame.group(1)).matches(bus.equals(VIRTUAL) ? ".*##[15]" : "\\w+#");

        Job sub = ctl(BETA, bus, "sub tools");
        host.await("the subscriber to hear cansend").until(() -> {
            host.sh("cansend " + bus.alphaDevice() + " " + frame.group(1) + "C0FFEE02");
            return sub.out().contains("tools  node 0  c0ffee02\n");
        });
    }

    @ParameterizedTest
    @MethodSource("buses")
    void trafficResumesAfterLinkDownAndUp(Bus bus) throws IOException {
        assumeRoot();
        String device = bus.alphaDevice();

        host.sh("ip link set " + device + " down");
        try {
            awaitStatus(ALPHA, bus, "/transport/problem", device + " is down; to mend it: sudo ip link set " + device);
            awaitStatus(BETA, bus, "/state", "waiting for a master");
        } finally {
            host.sh("ip link set " + device + " up");
        }

        assertTrafficFlows(bus);
        assertThat(alpha.err()).contains(device + " is down");
    }

    @ParameterizedTest
    @MethodSource("buses")
    void trafficResumesAfterAFullQueue(Bus bus) throws IOException {
        assumeRoot();
        String device = bus.alphaDevice();

        host.sh("tc qdisc add dev " + device + " root tbf rate 8bit burst 100 limit 100");
        try {
            host.await("the kernel to refuse a frame")
                    .until(() -> status(ALPHA, bus).at("/transport/queue full").asInt() > 0);
        } finally {
            host.sh("tc qdisc del dev " + device + " root");
        }

        assertTrafficFlows(bus);
    }

    /** vcan0 passes an error frame on as a driver would. */
    @Test
    void trafficResumesAfterBusOff() throws IOException {
        host.sh("cansend vcan0 20000040#0000000000000000");
        awaitStatus(ALPHA, VIRTUAL, "/transport/bus-offs", "1");

        host.sh("cansend vcan0 20000100#0000000000000000");

        awaitStatus(ALPHA, VIRTUAL, "/transport/error frames", "2");
        assertTrafficFlows(VIRTUAL);
        assertThat(alpha.err()).containsOnlyOnce("vcan0 is bus-off");
    }

    @Test
    void anInterfaceIsUsedWheneverItIsThere() throws IOException {
        assumeRoot();
        Bus late = new Bus("late", "vcan-cantus", "vcan-cantus", "2M");
        String plugIn = "ip link add vcan-cantus type vcan; ip link set vcan-cantus up mtu ";
        host.sh(transport(BETA, late));
        host.await("the complaint").until(() -> beta.err().contains("sudo ip link add vcan-cantus type vcan"));

        try {
            host.sh(plugIn + 16);
            awaitStatus(BETA, late, "/transport/problem", "too small for CAN FD");
            host.sh("ip link del vcan-cantus");
            awaitStatus(BETA, late, "/transport/problem", "there is no CAN interface");
            host.sh(plugIn + 72);
            awaitStatus(BETA, late, "/transport/interface", "vcan-cantus, up");
        } finally {
            host.sh("rm beta/etc/*~late.cfg; ip link del vcan-cantus");
        }
    }

    @ParameterizedTest
    @MethodSource("buses")
    void theKernelFiltersAndAControllerIsDescribed(Bus bus) throws IOException {
        host.await("the filter for triggers, control and periodic frames")
                .untilAsserted(() -> assertThat(host.sh("cat /proc/net/can/rcvlist_fil"))
                        .containsPattern(bus.betaDevice() + " +80000000 +9f000000"));

        JsonNode transport = status(BETA, bus).get("transport");
        assertThat(transport.has("problem")).isEqualTo(bus.equals(CONTROLLERS));
        if (bus.equals(CONTROLLERS)) {
            assertThat(transport.get("controller").asText()).isEqualTo("error-active");
            assertThat(transport.get("error counters").asText()).isEqualTo("tx 0, rx 0");
            assertThat(beta.err()).containsOnlyOnce("can1 has restart-ms 0");
        }
    }

    /** The peers are the kernel's own J1939 stack, and its daemon for claiming addresses. */
    @Test
    void j1939PeersContestItsAddressAndExchangeLongMessagesWithIt() throws IOException {
        assumeRoot();
        Bus truck = new Bus("truck", "vcan-truck", "vcan-truck", "");
        String dbc = """
        BU_: Ecu Gw
        BO_ 2566856743 Totals: 20 Gw
         SG_ Last : 152|8@1+ (1,0) [0|0] "" Ecu
        BO_ 2565865214 Recipe: 20 Ecu
         SG_ Second : 8|8@1+ (1,0) [0|0] "" Gw
        BA_ "ProtocolType" "J1939";""";
        host.sh("ip link add vcan-truck type vcan; ip link set vcan-truck up; echo '" + dbc + "' > beta/etc/truck.dbc\n"
                + transport(BETA, truck) + file(BETA, "devices~truck", "bus = truck\ndbc = etc/truck.dbc\nsends = Gw"));
        try {
            host.await("the devices").until(() -> beta.err().contains("truck has 2 device messages"));
            awaitStatus(BETA, truck, "/transport/interface", "vcan-truck, up");
            Job dump = host.spawn("exec candump -L vcan-truck");
            Job receiver = host.spawn("exec stdbuf -oL testj1939 -B -r vcan-truck:0x50");
            host.await("the broadcast")
                    .until(() ->
                            ctl(BETA, truck, "write Totals Last=66").awaitExit().status() == 0
                                    && receiver.out().contains("42"));
            assertThat(receiver.out()).contains("27 0ff20: ff ff", "00010     ff ff ff 42");

            host.spawn("exec j1939acd -a 39 -r 39 -c /dev/null 1122334455667788 vcan-truck");
            host.await("its second claim").until(() -> dump.out().contains("18EEFF80#"));
            assertThat(dump.out()).contains("18EEFF27#8877665544332211");

            Job monitor = ctl(BETA, truck, "monitor Recipe --count 2");
            Job sub = ctl(BETA, truck, "sub Recipe --count 1");
            host.await("a connection and a broadcast").until(() -> {
                host.sh(
                        "testj1939 -s20 -w1 vcan-truck:0x51 :0x80,0x0ef00; testj1939 -B -s20 -w1 vcan-truck:0x52 :,0x0ef00");
                return sub.isDone() && monitor.isDone();
            });
            assertThat(monitor.out()).contains("Second=35  from 0x51 to 0x80\n", "Second=35  from 0x52\n");
            assertThat(sub.out()).contains("0123456789abcdef0123456789abcdef01234567");
        } finally {
            host.sh("rm beta/etc/*~truck.cfg; ip link del vcan-truck");
        }
    }

    @Test
    void theCExampleJoinsAndTheControllerFillsItsTank() throws IOException, InterruptedException {
        assumeRoot();
        Tools.need("cc");
        var make = new ProcessBuilder(
                Tools.need("make").toString(), "-s", "-C", INSTALL + "/firmware", "BUILD=" + folder + "/firmware");
        assertThat(make.start().waitFor()).isZero();
        Bus tank = new Bus("tank", "vcan-tank", "vcan-tank", "");
        host.sh("ip link add vcan-tank type vcan; ip link set vcan-tank up\n" + transport(ALPHA, tank)
                + file(ALPHA, "master~tank", "bus = tank\ncycle = 40ms\nhost-latency = 10ms")
                + file(ALPHA, "example.tank.Tank", "simulated = false")
                + file(ALPHA, "example.tank.Controller", "$000.target = (bus=tank)")
                + "cp '" + INSTALL + "'/features/examples/*.jar alpha/deploy/");
        try {
            host.spawn("echo $$ > tank.pid; exec '" + folder + "/firmware/tank' vcan-tank");

            // The tank starts empty, and only the controller's valve fills it.
            host.await("the level to rise")
                    .until(() -> ctl(ALPHA, tank, "sub tank/level --count 1 --seconds 5")
                            .awaitExit()
                            .out()
                            .matches("(?s).*node 1 .*state=NORMAL.*"));
        } finally {
            host.sh("kill $(cat tank.pid); rm alpha/etc/*~tank.cfg alpha/deploy/*.jar; ip link del vcan-tank");
        }
    }

    @Test
    void theBundleIsUpdatedWhileTheGatewayRuns() throws IOException {
        int starts = beta.err().split("Node beta is on fd", -1).length;

        host.sh("cp '" + INSTALL + "'/features/socketcan/*.jar beta/deploy/");

        host.await("the new revision").until(() -> beta.err().split("Node beta is on fd", -1).length > starts);
        assertTrafficFlows(VIRTUAL);
    }

    private static Job run(String home) throws IOException {
        StringBuilder script = new StringBuilder("mkdir -p " + home + "/etc " + home + "/data\n");
        script.append(file(home, "node", "name = " + home + "\nwaiting = sleep"));
        // The shipped virtual bus and its master count as deleted.
        script.append("(cd '" + INSTALL + "/etc'; ls *.cfg) > " + home + "/data/defaults-offered.txt\n");
        for (Bus bus : buses()) {
            script.append(transport(home, bus));
            if (home.equals(ALPHA)) {
                script.append(file(
                        home, "master~" + bus.name(), "bus = " + bus.name() + "\ncycle = 250ms\nhost-latency = 50ms"));
            }
        }
        return host.spawn(script + "export CANTUS_JAVA_OPTS='" + QUICK_START + "'\n" + "exec '" + INSTALL
                + "/bin/cantus' run --home " + home);
    }

    private static String transport(String home, Bus bus) {
        String device = home.equals(ALPHA) ? bus.alphaDevice() : bus.betaDevice();
        return file(
                home,
                "transport.socketcan~" + bus.name(),
                "bus = %s\ninterface = %s\ndata-bitrate = %s".formatted(bus.name(), device, bus.dataBitrate()));
    }

    private static String file(String home, String pid, String text) {
        return "echo '%s' > '%s/etc/dev.cantus.%s.cfg'\n".formatted(text, home, pid);
    }

    private static Job ctl(String home, Bus bus, String command) throws IOException {
        return host.ctl(home, command + " --bus " + bus.name());
    }

    private static JsonNode status(String home, Bus bus) throws IOException {
        return json(ctl(home, bus, "status --json").awaitExit()).at("/buses/0");
    }

    private static void awaitStatus(String home, Bus bus, String pointer, String text) {
        host.await(home + "'s status").untilAsserted(() -> {
            JsonNode status = status(home, bus);
            assertThat(status.at(pointer).asText()).as(status.toString()).contains(text);
        });
    }

    private static void assumeRoot() throws IOException {
        assumeTrue(host.sh("id -u").equals("0\n"), "only root can change an interface");
    }

    private static void assertTrafficFlows(Bus bus) throws IOException {
        awaitStatus(BETA, bus, "/state", "running");
        complete(List.of(
                new Exchange(bus, ALPHA, "0a", "--deadline 2s"), new Exchange(bus, BETA, "0b", "--deadline 2s")));
    }

    private static void complete(List<Exchange> exchanges) {
        host.await("the events").untilAsserted(() -> {
            for (Exchange exchange : exchanges) {
                exchange.publishUnlessHeard();
            }
            assertThat(exchanges).allSatisfy(Exchange::assertHeard);
        });
    }

    /** An event from one gateway to the other. It is repeated, since the subscriber may not be bound at first. */
    private static final class Exchange {
        private final String subject = "subject" + subjects++;
        private final Bus bus;
        private final String from;
        private final String payload;
        private final String options;
        private final Job sub;
        private Job pub;
        private String complaint = "";

        Exchange(Bus bus, String from, String payload, String options) throws IOException {
            this.bus = bus;
            this.from = from;
            this.payload = payload;
            this.options = options;
            this.sub = ctl(from.equals(ALPHA) ? BETA : ALPHA, bus, "sub " + subject + " --count 1");
        }

        void publishUnlessHeard() throws IOException {
            if (!sub.isDone() && (pub == null || pub.isDone())) {
                complaint = pub == null ? "" : pub.err();
                pub = ctl(from, bus, "pub " + subject + " " + payload + " " + options);
            }
        }

        void assertHeard() throws IOException {
            assertThat(sub.out())
                    .as("%s from %s: %s%s", options, from, complaint, sub.err())
                    .startsWith(subject + "  node " + (from.equals(ALPHA) ? 0 : 1) + "  " + payload);
        }
    }
}
