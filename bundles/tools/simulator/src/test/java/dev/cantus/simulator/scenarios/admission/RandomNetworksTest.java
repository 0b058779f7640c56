package dev.cantus.simulator.scenarios.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.RandomNetworks;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.fixtures.WireChecker;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Admitted means met: on random networks that are changed while they run, no hard deadline is missed, no latency
 * exceeds its bound, and no frame leaves its window. Replay one with {@code -Dcantus.seed=N}.
 */
class RandomNetworksTest {
    private static final int NETWORKS = Integer.getInteger("cantus.networks", Sweeps.size(2000));

    @Test
    void whatWasAdmittedNeverMisses() {
        Long only = Long.getLong("cantus.seed");
        List<Report> reports = (only != null ? LongStream.of(only) : LongStream.range(0, NETWORKS))
                .parallel()
                .mapToObj(RandomNetworksTest::run)
                .toList();

        // The networks must be hard enough to mean something.
        assumeTrue(only == null);
        List<String> events = reports.stream()
                .flatMap(report -> report.run().events().stream())
                .toList();
        assertThat(events)
                .filteredOn(event -> event.contains("change") && event.endsWith("admitted"))
                .hasSizeGreaterThan(NETWORKS);
        assertThat(events)
                .filteredOn(event -> event.contains("policy") && event.endsWith("admitted"))
                .hasSizeGreaterThan(NETWORKS / 2);
        assertThat(events).filteredOn(event -> event.contains("refused")).hasSizeGreaterThan(NETWORKS / 10);
        assertThat(reports)
                .filteredOn(report -> !report.proven().proof().exact())
                .hasSizeGreaterThan(NETWORKS / 20);
        assertThat(reports)
                .filteredOn(report ->
                        report.proven().periodicLoadNs() > 0.8 * report.proven().hardWindowNs())
                .hasSizeGreaterThan(NETWORKS / 10);
        assertThat(reports)
                .filteredOn(report -> !report.proven().requirements().sporadic().isEmpty())
                .hasSizeGreaterThan(NETWORKS / 3);
    }

    private static Report run(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        try {
            CompiledNetwork compiled;
            boolean flood = random.nextInt(4) > 0;
            do {
                Network network = RandomNetworks.network(random, 0);
                compiled = CompiledNetwork.of(
                        network, RandomNetworks.named(network.bus().policy()), flood);
            } while (!compiled.commission().fits());
            Simulation simulation = new Simulation(compiled, seed, flood, RandomNetworks::named);
            WireChecker wire = new WireChecker(compiled.bus());
            wire.keepsFrames = false;
            simulation.tap(wire);

            simulation.runUntil(RandomNetworks.CYCLES * compiled.bus().cycleNs());

            Report report = simulation.report();
            assertThat(wire.faults).isEmpty();
            assertThat(simulation.wronglyBlocked()).as("frames blocked").isZero();
            for (Report.Row row : report.rows()) {
                if (row.terms().channelClass() == ChannelClass.HRT && row.stream() != null) {
                    assertThat(row.measured().missed()).as("misses of %s", row).isZero();
                    assertThat(row.measured().maxLatencyNs())
                            .as("latency of %s", row)
                            .isLessThanOrEqualTo(row.worstCaseNs());
                    assertThat(row.measured().delivered())
                            .as("deliveries of %s", row)
                            .isLessThanOrEqualTo(row.measured().published());
                }
            }
            return report;
        } catch (BadInputException | RuntimeException | AssertionError e) {
            throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
        }
    }
}
