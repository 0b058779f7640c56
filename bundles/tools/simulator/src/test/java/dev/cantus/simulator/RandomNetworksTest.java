package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.network.BadInputException;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.ScenarioStep;
import dev.cantus.network.Traffic;
import dev.cantus.policy.dm.DeadlineMonotonic;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.policy.llf.LeastLaxityFirst;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.scheduling.SchedulingPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Admitted means met: on random networks that are changed while they run, no hard deadline is missed, no latency
 * exceeds its bound, and no frame leaves its window. Replay one with {@code -Dcantus.seed=N}.
 */
class RandomNetworksTest {
    private static final int NETWORKS = Integer.getInteger("cantus.networks", 2000);
    static final int CYCLES = 160;
    private static final int[][] PERIODS = {
        {1, 2, 4, 5, 10, 20}, {1, 2, 3, 4, 6, 12}, {1, 2, 3, 5, 7, 11, 13, 17, 19, 23}
    };
    private static final List<SchedulingPolicy> POLICIES =
            List.of(new EarliestDeadlineFirst(), new RateMonotonic(), new DeadlineMonotonic(), new LeastLaxityFirst());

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
                .filteredOn(report -> !report.timetable().proof().exact())
                .hasSizeGreaterThan(NETWORKS / 20);
        assertThat(reports)
                .filteredOn(report -> report.timetable().periodicLoadNs()
                        > 0.8 * report.timetable().hardWindowNs())
                .hasSizeGreaterThan(NETWORKS / 10);
        assertThat(reports)
                .filteredOn(
                        report -> !report.timetable().requirements().sporadic().isEmpty())
                .hasSizeGreaterThan(NETWORKS / 3);
    }

    private static Report run(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        try {
            Blueprint blueprint;
            boolean flood = random.nextInt(4) > 0;
            do {
                Network network = network(random, 0);
                blueprint = Blueprint.of(network, named(network.bus().policy()), flood);
            } while (!blueprint.commission().fits());
            Simulation simulation = new Simulation(blueprint, seed, flood, RandomNetworksTest::named);
            WireChecker wire = new WireChecker(blueprint.bus());
            wire.keepsFrames = false;
            simulation.tap(wire);

            simulation.runUntil(CYCLES * blueprint.bus().cycleNs());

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

    static Network network(Random random, int errorsPerCycle) {
        int bitrate = pick(random, 250_000, 500_000, 1_000_000);
        int dataBitrate = random.nextInt(4) == 0 ? 2_000_000 : 0;
        Duration cycle = Duration.ofNanos(pick(random, 1500, 2500, 5000) * (1_000_000_000L / bitrate));
        Duration hardWindow = random.nextBoolean()
                ? null
                : cycle.multipliedBy(15 + random.nextInt(50)).dividedBy(100);
        Duration hostLatency = Duration.ofNanos(pick(random, 0, 10, 50, 150, 400) * (1_000_000_000L / bitrate));
        BusSettings bus = new BusSettings(
                bitrate,
                dataBitrate,
                BusSettings.Timing.MASTER,
                cycle,
                hardWindow,
                hostLatency,
                random.nextBoolean(),
                errorsPerCycle,
                POLICIES.get(random.nextInt(4)).name());
        List<String> nodes =
                IntStream.range(0, 1 + random.nextInt(5)).mapToObj(i -> "n" + i).toList();
        int[] periods = PERIODS[random.nextInt(PERIODS.length)];

        List<ChannelSpec> channels = new ArrayList<>();
        for (int i = 0, count = 3 + random.nextInt(36); i < count; i++) {
            int bytes = dataBitrate > 0 && random.nextInt(4) == 0 ? random.nextInt(65) : random.nextInt(9);
            int kind = random.nextInt(12);
            Traffic traffic = kind == 0
                    ? new Traffic.Soft(cycle.multipliedBy(2), null, cycle.dividedBy(2))
                    : kind <= 2 ? sporadic(random, cycle) : periodic(random, cycle, periods, true);
            channels.add(
                    new ChannelSpec("s/" + i, List.of(nodes.get(random.nextInt(nodes.size()))), bytes, traffic, i));
        }
        List<ScenarioStep> steps = new ArrayList<>();
        for (long at : random.longs(8, 10 * cycle.toNanos(), (CYCLES - 50) * cycle.toNanos())
                .sorted()
                .toArray()) {
            ChannelSpec was = channels.get(random.nextInt(channels.size()));
            if (random.nextInt(4) == 0) {
                steps.add(new ScenarioStep.Policy(
                        Duration.ofNanos(at), 0, POLICIES.get(random.nextInt(4)).name()));
            } else if (was.traffic() instanceof Traffic.Periodic old && old.phase() == null && old.priority() == null) {
                steps.add(change(at, was, periodic(random, cycle, periods, false)));
            } else if (was.traffic() instanceof Traffic.Sporadic) {
                steps.add(change(at, was, sporadic(random, cycle)));
            }
        }
        return new Network("random", bus, nodes, nodes.subList(0, 1), channels, steps, List.of());
    }

    private static ScenarioStep change(long atNs, ChannelSpec was, Traffic traffic) {
        return new ScenarioStep.Change(
                Duration.ofNanos(atNs), 0, new ChannelSpec(was.subject(), was.publishers(), was.bytes(), traffic, 0));
    }

    private static Traffic periodic(Random random, Duration cycle, int[] periods, boolean mayFix) {
        int period = pick(random, periods);
        return new Traffic.Periodic(
                cycle.multipliedBy(period),
                random.nextBoolean() ? null : cycle.multipliedBy(1 + random.nextInt(period)),
                mayFix && random.nextInt(3) == 0 ? cycle.multipliedBy(random.nextInt(period)) : null,
                mayFix && random.nextInt(12) == 0 ? Integer.valueOf(1 + random.nextInt(3)) : null);
    }

    private static Traffic sporadic(Random random, Duration cycle) {
        return new Traffic.Sporadic(
                cycle.multipliedBy(3 + random.nextInt(60)).dividedBy(10),
                cycle.multipliedBy(8 + random.nextInt(40)).dividedBy(10));
    }

    static SchedulingPolicy named(String name) {
        return POLICIES.stream()
                .filter(policy -> policy.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private static int pick(Random random, int... values) {
        return values[random.nextInt(values.length)];
    }
}
