package dev.cantus.simulator.scenarios.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.can.CanController;
import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.RandomNetworks;
import dev.cantus.simulator.fixtures.Sweeps;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A stall within a stream's stated tolerance loses none of its instances. Replay one network with {@code -Dcantus.seed=N}. */
class StallTest {
    private static final int NETWORKS = Integer.getInteger("cantus.networks", Sweeps.size(2000));

    /** No period of a random network is longer. */
    private static final int SETTLING_CYCLES = 24;

    @Test
    void overRandomNetworks() {
        Long only = Long.getLong("cantus.seed");
        long recovered = (only != null ? LongStream.of(only) : LongStream.range(0, NETWORKS))
                .parallel()
                .map(StallTest::run)
                .filter(count -> count > 0)
                .count();

        assumeTrue(only == null);
        assertThat(recovered).as("networks in which a second chance was needed").isGreaterThan(NETWORKS / 2);
    }

    /** Returns how many instances were recovered. */
    private static long run(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        try {
            CompiledNetwork compiled;
            boolean flood = random.nextBoolean();
            do {
                Network network = withBackupsAndControllers(RandomNetworks.network(random, 0), random);
                compiled = CompiledNetwork.of(
                        network, RandomNetworks.named(network.bus().policy()), flood);
            } while (Report.of(compiled).rows().stream().allMatch(row -> toleranceNs(row) == 0));
            Simulation simulation = new Simulation(compiled, seed, flood, RandomNetworks::named);
            simulation.runUntil(SETTLING_CYCLES * compiled.bus().cycleNs());
            stallOnce(simulation, random);
            assertThat(simulation.wronglyBlocked()).as("frames blocked").isZero();
            return simulation.report().total(ChannelClass.HRT, Report.Measured::recovered);
        } catch (BadInputException | RuntimeException | AssertionError e) {
            throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
        }
    }

    private static void stallOnce(Simulation simulation, Random random) {
        BusParameters bus = simulation.compiled().bus();
        simulation.runUntil(simulation.network().nowNs() + random.nextLong(bus.cycleNs()));
        List<Report.Row> before = simulation.report().rows();
        List<Report.Row> tolerant =
                before.stream().filter(row -> toleranceNs(row) > 0).toList();
        if (tolerant.isEmpty()) {
            return;
        }
        Report.Row chosen = tolerant.get(random.nextInt(tolerant.size()));
        String leader = simulation.masters().running().entrySet().stream()
                .filter(master -> master.getValue().leads())
                .findFirst()
                .orElseThrow()
                .getKey();
        String node = random.nextBoolean() ? chosen.publisher() : leader;
        long stallNs = random.nextBoolean() ? toleranceNs(chosen) : 1 + random.nextLong(toleranceNs(chosen));

        simulation.host(node).orElseThrow().stall(Duration.ofNanos(stallNs));
        simulation.runUntil(simulation.network().nowNs() + stallNs + SETTLING_CYCLES * bus.cycleNs());

        List<Report.Row> after = simulation.report().rows();
        for (int i = 0; i < before.size(); i++) {
            Report.Row row = before.get(i);
            // Where frames can be aborted, those that a stalled host fails to withdraw are in everybody's way.
            boolean bystander =
                    !bus.abortable() && !node.equals(leader) && !row.publisher().equals(node);
            if (row.terms().channelClass() == ChannelClass.HRT && (bystander || toleranceNs(row) >= stallNs)) {
                assertThat(after.get(i).measured().missed())
                        .as(
                                "misses of %s in a stall of %s for %d ns, after %s",
                                row, node, stallNs, simulation.events())
                        .isEqualTo(row.measured().missed());
            }
            assertThat(after.get(i).measured().delivered())
                    .as("deliveries of %s", row)
                    .isLessThanOrEqualTo(after.get(i).measured().published());
        }
    }

    private static Network withBackupsAndControllers(Network drawn, Random random) {
        List<String> nodes = drawn.nodes();
        List<String> masters =
                nodes.subList(0, random.nextInt(3) > 0 ? 1 : Math.min(nodes.size(), 2 + random.nextInt(2)));
        Map<String, CanController> controllers = random.nextInt(4) > 0
                ? Map.of()
                : Map.of(
                        nodes.get(random.nextInt(nodes.size())),
                        new CanController(0, 1 + random.nextInt(2), 1000L * random.nextInt(400)));
        return new Network(
                drawn.source(),
                drawn.bus(),
                nodes,
                masters,
                drawn.channels(),
                List.of(),
                List.of(),
                List.of(),
                drawn.chain(),
                controllers);
    }

    private static long toleranceNs(Report.Row row) {
        return row.bounds() == null ? 0 : row.bounds().stallToleranceNs();
    }
}
