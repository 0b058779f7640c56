package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three packaged gateways in separate processes, on one bus that they share over socketcand. */
class FailoverIT {
    private final int port = Peers.freePort();

    FailoverIT() throws IOException {}

    @Test
    void theStreamGoesOnWhenTheLeaderIsKilled(@TempDir Path folder) throws IOException {
        try (Distribution cantus = Distribution.unpackIn(folder)) {
            Operator hub = new Operator(Peers.homeWithoutABus(cantus, folder.resolve("hub")));
            configure(hub.home(), "dev.cantus.transport.virtual~can0", "abortable = false");
            configure(hub.home(), "dev.cantus.socketcand.server~main", "port = " + port);
            configure(hub.home(), "dev.cantus.node", "name = hub", "waiting = sleep");
            cantus.run(hub.home()).awaitErr("server listens");
            Operator first = master(cantus, folder, "first", 0);
            Operator second = master(cantus, folder, "second", 1);
            Map<Operator, Launch> masters = Map.of(
                    first, cantus.run(first.home()).awaitErr("this one starts the bus"),
                    second, cantus.run(second.home()).awaitErr("backup in step"));
            hub.must("stream add periodic --period 200ms --bytes 2");
            hub.must("sub periodic --count 3");
            await("the switch").untilAsserted(() -> leaderOf(first, second).must("policy use rm"));
            second.must("stream change periodic --period 100ms");
            Operator leader = leaderOf(first, second);
            Operator backup = leader.equals(first) ? second : first;
            int logged = backup.log().length();
            long cycle = status(hub).get("cycle").asLong();

            masters.get(leader).kill();

            await("the takeover").until(() -> backup.log().substring(logged).contains("this master has taken over"));
            assertThat(hub.json("sub periodic --count 10")).hasSize(10);
            backup.awaitPolicy("rm");
            assertThat(backup.streams("period_us")).containsEntry("periodic", "100000");
            assertThat(status(hub).get("cycle").asLong()).isGreaterThan(cycle);
            assertThat(backup.log().substring(logged)).doesNotContain("this one starts the bus");

            cantus.run(leader.home());
            await("the return of the killed one as a backup")
                    .until(() -> status(leader).path("duty").asText().equals("backup"));
            assertThat(status(backup).get("duty").asText()).isEqualTo("leader");
        }
    }

    /** Waits until one leads and the other is in step. Which it is can change whenever a busy host stalls the leader. */
    private static Operator leaderOf(Operator first, Operator second) {
        return await("a leader with a backup")
                .until(
                        () -> {
                            Operator leader =
                                    status(first).path("duty").asText().equals("leader") ? first : second;
                            Operator backup = leader.equals(first) ? second : first;
                            boolean settled = leader.must("status").matches("(?s).*this one leads, \\w+ is in step.*")
                                    && backup.must("status").contains("a backup, in step");
                            return Optional.of(leader).filter(unused -> settled);
                        },
                        Optional::isPresent)
                .orElseThrow();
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
