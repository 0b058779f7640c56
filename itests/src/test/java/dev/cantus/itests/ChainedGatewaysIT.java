package dev.cantus.itests;

import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two packaged gateways with no master, on one bus that they share over socketcand. */
class ChainedGatewaysIT {
    private static final String CHAIN = """
            format: 1
            bus: {timing: chained, host-latency: 20ms, abortable: false}
            nodes: [left, right]
            channels:
              ping: {class: hrt, publisher: left, bytes: 1, period: 400ms}
            """;

    @Test
    void downloadedTablesReachTheOtherGatewayAndOutlastItsRestart(@TempDir Path folder) throws IOException {
        int port = Peers.freePort();
        try (Distribution cantus = Distribution.unpackIn(folder)) {
            Operator left = gateway(cantus, folder, "left");
            configure(left.home(), "dev.cantus.transport.virtual~can0", "abortable = false");
            configure(left.home(), "dev.cantus.socketcand.server~main", "port = " + port);
            cantus.run(left.home()).awaitErr("server listens");
            Operator right = gateway(cantus, folder, "right");
            configure(right.home(), "dev.cantus.transport.socketcand~can0", "port = " + port);
            Launch first = cantus.run(right.home()).awaitErr("has chained timing");

            left.must("stream add ping --period 400ms --bytes 1");
            assertThat(right.json("sub ping --count 2")).hasSize(2);
            assertThat(right.run("stream add pong --period 400ms --bytes 1").err())
                    .contains("does not have right as its publisher");

            Files.writeString(
                    left.home().root().resolve("next.yaml"),
                    CHAIN + "  pong: {class: hrt, publisher: right, bytes: 1, period: 400ms}\n");
            left.must("plan download next.yaml");
            right.awaitOutput("plan", "pong");
            right.awaitLog("New tables have been downloaded");
            right.must("stream add pong --period 400ms --bytes 1");
            first.kill();
            cantus.run(right.home());

            assertThat(left.json("sub pong --count 3")).hasSize(3);
            right.awaitOutput("status", "chained", "running");
        }
    }

    private static Operator gateway(Distribution cantus, Path folder, String name) throws IOException {
        Home home = Peers.homeWithoutABus(cantus, folder.resolve(name));
        Files.writeString(home.etc().resolve("chain.yaml"), CHAIN);
        configure(home, "dev.cantus.node", "name = " + name, "waiting = sleep");
        configure(home, "dev.cantus.masterless~can0", "network = etc/chain.yaml");
        return new Operator(home);
    }
}
