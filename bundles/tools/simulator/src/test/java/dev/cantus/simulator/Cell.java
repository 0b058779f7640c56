package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.Master;
import dev.cantus.network.BadInputException;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.time.Host;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** A simulated cell with three masters, a drive and a panel, at 500 kbit/s and a cycle of 10 ms. */
final class Cell {
    static final long CYCLE = 10 * Rig.MS;

    final Simulation simulation;
    final List<Long> triggerEndsNs = new ArrayList<>();

    Cell(boolean abortable, long seed, Masters.Outfitter outfitter) {
        BusSettings bus = new BusSettings(
                500_000,
                0,
                BusSettings.Timing.MASTER,
                Rig.ms(10),
                Rig.ms(4),
                Duration.ofNanos(200_000),
                abortable,
                0,
                "edf");
        List<ChannelSpec> channels = List.of(
                speed(20),
                periodic("drive/position", "drive", 10),
                periodic("drive/heat", "drive", 70),
                periodic("panel/setpoint", "panel", 30),
                new ChannelSpec("panel/stop", List.of("panel"), 1, new Traffic.Sporadic(Rig.ms(50), Rig.ms(30)), 0));
        Network network = new Network(
                "cell",
                bus,
                List.of("gateway", "standby", "spare", "drive", "panel"),
                List.of("gateway", "standby", "spare"),
                channels,
                List.of(),
                List.of());
        try {
            simulation = new Simulation(
                    Blueprint.of(network, new EarliestDeadlineFirst(), true),
                    seed,
                    true,
                    name -> new RateMonotonic(),
                    new Simulation.Equipment(0, outfitter));
        } catch (BadInputException e) {
            throw new AssertionError(e);
        }
        simulation.tap((frame, endNs) -> {
            if (Identifier.priority(frame.id()) == Priority.TRIGGER && (frame.id() & 0x3C00) == 0) {
                triggerEndsNs.add(endNs);
            }
        });
        run(12 * CYCLE);
    }

    Cell(boolean abortable, long seed) {
        this(abortable, seed, Masters.Outfitter.PLAIN);
    }

    static ChannelSpec speed(int periodMs) {
        return periodic("drive/speed", "drive", periodMs);
    }

    long nowNs() {
        return simulation.network().nowNs();
    }

    void run(long timeNs) {
        simulation.runUntil(nowNs() + timeNs);
    }

    /** Returns how long it took, to a tenth of a cycle. */
    long runUntil(BooleanSupplier condition) {
        long startNs = nowNs();
        while (!condition.getAsBoolean()) {
            assertThat(nowNs() - startNs)
                    .as("the wait, after %s", simulation.events())
                    .isLessThan(1000 * CYCLE);
            run(CYCLE / 10);
        }
        return nowNs() - startNs;
    }

    long awaitInStep(String name) {
        return runUntil(() -> master(name).overview().duty() == MasterState.Duty.IN_STEP);
    }

    Master master(String name) {
        return simulation.masters().running().get(name);
    }

    Host host(String name) {
        return simulation.host(name).orElseThrow();
    }

    List<String> leaders() {
        return simulation.masters().running().entrySet().stream()
                .filter(master -> master.getValue().leads())
                .map(Map.Entry::getKey)
                .toList();
    }

    void assertNothingMissed() {
        Report report = simulation.report();
        assertThat(report.run().lostCycles())
                .as("cycles lost, after %s", simulation.events())
                .isZero();
        assertThat(report.rows()).allSatisfy(row -> {
            assertThat(row.measured().missed())
                    .as("misses, after %s", simulation.events())
                    .isZero();
            assertThat(row.measured().delivered()).isPositive();
            assertThat(row.measured().maxLatencyNs()).isLessThanOrEqualTo(row.worstCaseNs());
        });
    }

    private static ChannelSpec periodic(String subject, String node, int periodMs) {
        return new ChannelSpec(subject, List.of(node), 8, new Traffic.Periodic(Rig.ms(periodMs), null, null, null), 0);
    }
}
