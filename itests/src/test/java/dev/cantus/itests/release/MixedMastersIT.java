package dev.cantus.itests.release;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.SharedBus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A released master and today's replicate each other, as they must while a bus is upgraded one gateway at a time. */
class MixedMastersIT {
    /** Two, unless a busy host stalls a leader, so that the same master is killed again. */
    private static final int MOST_ROUNDS = 6;

    @ParameterizedTest
    @EnumSource
    void eachTakesOverFromTheOtherWithAllChanges(Release release, @TempDir Path folder) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            var bus = new SharedBus(folder);
            Operator slave = bus.server("slave");
            today.run(slave.home()).awaitErr("server listens");
            var old = new Master(released, bus.client("released"), 0);
            old.start().awaitErr("this one starts the bus");
            slave.awaitOutput("status", "running");
            slave.must("stream add pulse --period 200ms --bytes 2");
            var current = new Master(today, bus.client("today"), 1);
            current.start();

            Set<Master> killed = new HashSet<>();
            for (int round = 0; ; round++) {
                assertThat(round).as("the rounds until each has led").isLessThan(MOST_ROUNDS);
                Master leader = changeAndKillTheLeader(slave, old, current, round);
                killed.add(leader);
                if (killed.size() == 2) {
                    return;
                }
                // It returns with a store that lacks this stream, and must catch up.
                slave.must("stream add missed/" + round + " --period 800ms --bytes 1");
                leader.start();
            }
        }
    }

    /** Returns the master that it has killed, once the other has taken over with the same streams and policy. */
    private static Master changeAndKillTheLeader(Operator slave, Master one, Master other, int round)
            throws IOException {
        String policy = round % 2 == 0 ? "rm" : "dm";
        int periodMs = 300 + 100 * round;
        awaitLeader(one, other);
        await("the switch").untilAsserted(() -> awaitLeader(one, other).operator.must("policy use " + policy));
        one.operator.must("stream change pulse --period " + periodMs + "ms");
        other.operator.must("stream add added/" + round + " --period 800ms --bytes 1");
        Master leader = awaitLeader(one, other);
        Operator backup = (leader.equals(one) ? other : one).operator;
        Map<String, String> tags = leader.operator.streams("tag");
        int logged = backup.log().length();

        leader.launch.kill();

        await("the takeover").until(() -> backup.log().substring(logged).contains("this master has taken over"));
        assertThat(slave.json("sub pulse --count 3 --seconds 30")).hasSize(3);
        assertThat(backup.json("sub pulse --count 2 --seconds 30")).hasSize(2);
        backup.awaitPolicy(policy);
        assertThat(backup.streams("tag")).containsKey("added/" + round).isEqualTo(tags);
        assertThat(backup.streams("period_us")).containsEntry("pulse", periodMs + "000");
        assertThat(backup.log().substring(logged)).doesNotContain("this one starts the bus");
        return leader;
    }

    private static Master awaitLeader(Master one, Master other) {
        return await("a leader with a backup in step")
                .ignoreExceptions()
                .until(() -> one.leads(other) ? one : other.leads(one) ? other : null, leader -> leader != null);
    }

    private static final class Master {
        private final Distribution cantus;
        private final Operator operator;
        private Launch launch;

        Master(Distribution cantus, Operator operator, int rank) throws IOException {
            this.cantus = cantus;
            this.operator = operator;
            configure(
                    operator.home(),
                    "dev.cantus.master~can0",
                    "cycle = 100ms",
                    "host-latency = 20ms",
                    "reclaim-after = never",
                    "masters = 2",
                    "rank = " + rank);
        }

        Launch start() throws IOException {
            launch = cantus.run(operator.home());
            return launch;
        }

        boolean leads(Master backup) throws IOException {
            return operator.must("status").matches("(?s).*this one leads, \\w+ is in step.*")
                    && backup.operator.must("status").contains("a backup, in step");
        }
    }
}
