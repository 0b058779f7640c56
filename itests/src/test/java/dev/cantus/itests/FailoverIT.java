package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.gateway.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three packaged gateways in separate processes, on one bus that they share over socketcand. */
class FailoverIT {
    private final int port = Peers.freePort();

    FailoverIT() throws IOException {}

    @Test
    void theStreamGoesOnWhenTheLeaderIsKilled(@TempDir Path folder) throws IOException {
        try (Distribution cantus = Distribution.unpackIn(folder)) {
            Operator subscriber = new Operator(Peers.homeWithoutABus(cantus, folder.resolve("subscriber")));
            configure(subscriber.home(), "dev.cantus.transport.virtual~can0", "abortable = false");
            configure(subscriber.home(), "dev.cantus.socketcand.server~main", "port = " + port);
            configure(subscriber.home(), "dev.cantus.node", "name = subscriber", "waiting = sleep");
            cantus.run(subscriber.home()).awaitErr("server listens");
            Operator first = master(cantus, folder, "first", 0);
            Launch leader = cantus.run(first.home()).awaitErr("this one starts the bus");
            Operator second = master(cantus, folder, "second", 1);

            Launch backup = cantus.run(second.home()).awaitErr("backup in step");
            second.must("stream add periodic --period 200ms --bytes 2");
            subscriber.must("sub periodic --count 3");
            first.must("policy use rm");
            first.must("stream change periodic --period 100ms");
            first.awaitOutput("status", "this one leads, second is in step");
            second.awaitOutput("status", "a backup, in step");
            long cycle = status(subscriber).get("cycle").asLong();

            leader.kill();

            backup.awaitErr("this master has taken over");
            assertThat(subscriber.json("sub periodic --count 10")).hasSize(10);
            second.awaitPolicy("rm");
            assertThat(second.streams("period_us")).containsEntry("periodic", "100000");
            assertThat(status(subscriber).get("cycle").asLong()).isGreaterThan(cycle);
            assertThat(backup.err()).doesNotContain("this one starts the bus");

            cantus.run(first.home());
            await("the return of the first as a backup")
                    .until(() -> status(first).path("duty").asText().equals("backup"));
            assertThat(status(second).get("duty").asText()).isEqualTo("leader");
        }
    }

    private Operator master(Distribution cantus, Path folder, String name, int rank) throws IOException {
        Home home = Peers.homeWithoutABus(cantus, folder.resolve(name));
        configure(home, "dev.cantus.transport.socketcand~can0", "port = " + port);
        configure(home, "dev.cantus.node", "name = " + name, "waiting = sleep");
        configure(
                home,
                "dev.cantus.master~can0",
                "cycle = 100ms",
                "host-latency = 20ms",
                "masters = 2",
                "rank = " + rank,
                "fail-silent = true");
        return new Operator(home);
    }

    private static JsonNode status(Operator gateway) throws IOException {
        return gateway.json("status").at("/buses/0");
    }
}
