package dev.cantus.simulator.scenarios.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.RandomNetworks;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.time.WindowErrors;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Admitted means met, with all the errors and drift that are allowed. Replay one with {@code -Dcantus.seed=N}. */
class ErrorsWithinTheAssumptionTest {
    private static final int NETWORKS = Integer.getInteger("cantus.networks", Sweeps.size(200));

    @Test
    void whatWasAdmittedNeverMisses() {
        Long only = Long.getLong("cantus.seed");

        List<String> broken = (only != null ? LongStream.of(only) : LongStream.range(0, NETWORKS))
                .parallel()
                .mapToObj(seed -> brokenPromises(seed, 0).stream().limit(1))
                .flatMap(first -> first)
                .toList();

        assertThat(broken).isEmpty();
    }

    @Test
    void moreErrorsThanWereReservedDoCostDeadlines() {
        assertThat(LongStream.range(0, 20)
                        .filter(seed -> !brokenPromises(seed, 3).isEmpty()))
                .hasSizeGreaterThan(3);
    }

    private static List<String> brokenPromises(long seed, int excess) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        int errors = random.nextInt(3);
        boolean flood = random.nextInt(4) > 0;
        try {
            CompiledNetwork compiled;
            do {
                Network network = RandomNetworks.network(random, errors);
                compiled = CompiledNetwork.of(
                        network, RandomNetworks.named(network.bus().policy()), flood);
            } while (!compiled.commission().fits());
            BusParameters bus = compiled.bus();
            Simulation simulation = new Simulation(
                    compiled,
                    seed,
                    flood,
                    RandomNetworks::named,
                    new Simulation.Equipment(BusParameters.MAX_DRIFT_PPM, Masters.Outfitter.PLAIN));
            WindowErrors.Aim aim = List.of(WindowErrors.Aim.values()).get(random.nextInt(3));
            simulation.faults().countErrors(false);
            simulation.faults().inject(new WindowErrors(errors + excess, aim, seed));

            simulation.runUntil(RandomNetworks.CYCLES * bus.cycleNs());

            // The observer subscribes late to a channel that was refused at first, and so sees only part of it.
            Set<String> watched = compiled.commission().get().roster().streams().stream()
                    .map(entry -> entry.asked().subject())
                    .collect(Collectors.toSet());
            Report report = simulation.report();
            return report.rows().stream()
                    .filter(row -> row.terms().channelClass() == ChannelClass.HRT && row.stream() != null)
                    .filter(row -> row.measured().missed() > 0
                            || row.measured().maxLatencyNs() > row.worstCaseNs()
                            || row.measured().delivered() > row.measured().published()
                            || (watched.contains(row.subject())
                                    && row.measured().delivered()
                                            < row.measured().published() - underWay(row)))
                    .map(row -> "seed " + seed + ", " + aim + ", " + bus + ": " + row)
                    .toList();
        } catch (BadInputException | RuntimeException e) {
            throw new AssertionError("seed " + seed, e);
        }
    }

    /** Returns how many events may still be on their way when the run ends. */
    private static long underWay(Report.Row row) {
        return row.stream().terms() instanceof Terms.Sporadic terms
                ? 2 + terms.deadlineNs() / terms.minIntervalNs()
                : 2;
    }
}
