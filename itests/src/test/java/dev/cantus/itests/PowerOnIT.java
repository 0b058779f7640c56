package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.fixtures.Pulse;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.SharedBus;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Packaged gateways in separate processes come up on one bus that cannot abort, which they share over socketcand. */
class PowerOnIT {
    /** An eighth of the cycle holds one frame at this rate, and the cycle is long enough for a busy host. */
    private static final String BITRATE = "bitrate = 20k";

    private static final Duration PATIENCE = Duration.ofMinutes(3);

    @Test
    void fiveGatewaysStartTogetherOnABudgetOfOneFrame(@TempDir Path folder) throws IOException {
        try (Distribution cantus = Distribution.unpackIn(folder)) {
            var bus = new SharedBus(folder, BITRATE);
            List<Operator> gateways =
                    List.of(bus.server("a"), bus.client("b"), bus.client("c"), bus.client("m0"), bus.client("m1"));
            for (int rank = 0; rank < 2; rank++) {
                configure(
                        gateways.get(3 + rank).home(),
                        "dev.cantus.master~can0",
                        "cycle = 120ms",
                        "host-latency = 10ms",
                        "masters = 2",
                        "rank = " + rank);
            }
            for (Operator gateway : gateways) {
                TestBundle.of("pulse", Pulse.class)
                        .writeTo(gateway.home().deploy().resolve("pulse.jar"));
                cantus.launch("run", "--home", gateway.home().toString());
            }

            await("every stream to be admitted")
                    .atMost(PATIENCE)
                    .ignoreExceptions()
                    .untilAsserted(
                            () -> assertThat(gateways.get(3).json("channels")).hasSize(gateways.size()));
            await("an event of every gateway")
                    .atMost(PATIENCE)
                    .ignoreExceptions()
                    .untilAsserted(() -> assertThat(
                                    gateways
                                            .get(0)
                                            .json("sub pulse --count 10 --seconds 60")
                                            .findValuesAsText("node")
                                            .stream()
                                            .distinct())
                            .hasSize(gateways.size()));
            await("a backup in step")
                    .atMost(PATIENCE)
                    .until(() -> (gateways.get(3).must("status")
                                    + gateways.get(4).must("status"))
                            .contains("a backup, in step"));
        }
    }

    @Test
    void aStrayMasterIsNamedOnBothGatewaysAndStaysSilent(@TempDir Path folder) throws IOException {
        try (Distribution cantus = Distribution.unpackIn(folder)) {
            var bus = new SharedBus(folder);
            Operator slave = bus.server("slave");
            Operator real = bus.client("real");
            Operator stray = bus.client("newcomer");
            configure(real.home(), "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 15ms");
            configure(stray.home(), "dev.cantus.master~can0", "cycle = 10ms");
            cantus.run(slave.home()).awaitErr("server listens");
            Launch first = cantus.run(real.home()).awaitErr("this one starts the bus");
            slave.awaitOutput("status", "running");
            slave.must("stream add pulse --period 200ms --bytes 2");

            cantus.run(stray.home());
            stray.awaitOutput("status", "another master leads this bus", "delete", "dev.cantus.master~can0.cfg");
            real.awaitOutput("status", "newcomer (node", "delete its dev.cantus.master file");
            first.kill();
            cantus.run(real.home()).awaitErr("this one starts the bus");

            assertThat(stray.json("sub pulse --count 3 --seconds 30")).hasSize(3);
            assertThat(stray.log()).doesNotContain("this one starts the bus");
            assertThat(real.log()).doesNotContain("isolated", "shares its number");
        }
    }
}
