package dev.cantus.simulator.scenarios.replication;

import static dev.cantus.simulator.fixtures.FileBus.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.master.Master;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.fixtures.FileBus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A master that nobody meant to have, with a cycle of its own, and frames that only look like a master's. */
class StrayMasterTest {
    private final List<Boolean> told = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"one-master.yaml", "three-masters.yaml"})
    void itKeepsSilentWhileTheRealMastersRestartAndStall(String file) {
        FileBus bus = new FileBus(file, 1);
        List<String> masters = bus.simulation.compiled().network().masters();
        bus.run(SECOND);
        Master stray = startStray(bus);
        bus.awaitEvent("stray (node");

        masters.forEach(bus.simulation::crash);
        bus.run(30 * SECOND);
        masters.forEach(bus.simulation::restart);
        bus.run(3 * SECOND);
        masters.forEach(name -> bus.simulation.host(name).orElseThrow().stall(Duration.ofSeconds(5)));
        bus.run(10 * SECOND);

        assertThat(stray.cycles()).isZero();
        assertThat(told).containsExactly(true);
        assertThat(bus.simulation.events()).anyMatch(event -> event.contains("delete its dev.cantus.master file"));
        assertRunsUndisturbed(bus);
    }

    @ParameterizedTest
    @CsvSource({
        "one-master.yaml, false",
        "one-master.yaml, true",
        "three-masters.yaml, false",
        "three-masters.yaml, true"
    })
    void oneThatBootsIntoASilentBusGivesWayWhenTheRealMasterIsBack(String file, boolean stalled) {
        FileBus bus = new FileBus(file, 1);
        List<String> masters = bus.simulation.compiled().network().masters();
        bus.run(SECOND);
        bus.simulation.restart("m0");
        bus.run(3 * SECOND);
        for (String name : masters) {
            if (stalled) {
                bus.simulation.host(name).orElseThrow().stall(Duration.ofSeconds(5));
            } else {
                bus.simulation.crash(name);
            }
        }
        Master stray = startStray(bus);
        bus.run(5 * SECOND);

        masters.stream().filter(name -> !stalled).forEach(bus.simulation::restart);
        bus.run(8 * SECOND);

        assertThat(stray.leads()).isFalse();
        assertThat(told).containsExactly(true);
        assertRunsUndisturbed(bus);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void atTheFirstPowerOnTheShippedSettingsGiveWay(long seed) {
        FileBus bus = new FileBus("one-master.yaml", Map.of("cycle", "20ms"), seed, false, true);
        Master stray = startStray(bus);

        bus.runUntil(bus.simulation::hasStartedUp);
        bus.awaitEvent("stray (node");

        assertThat(stray.overview().duty()).isEqualTo(MasterState.Duty.STRAY);
        assertRunsUndisturbed(bus);
    }

    @ParameterizedTest
    @ValueSource(strings = {"one-master.yaml", "three-masters.yaml"})
    void copiesOfItsTriggerFromAnotherNodeDoNotDeposeAMaster(String file) {
        FileBus bus = new FileBus(file, 1);
        bus.run(SECOND);
        CanPort stranger = bus.simulation.network().bus().open(() -> {});
        AtomicInteger forged = new AtomicInteger();
        bus.simulation.tap((frame, endNs) -> {
            if (Identifier.priority(frame.id()) == Priority.TRIGGER
                    && Identifier.node(frame.id()) == 0
                    && Trigger.isFirstPage(frame)
                    && forged.get() < 8) {
                CanFrame fake = new CanFrame();
                int nextCycle = (Identifier.tag(frame.id()) + 1) % Trigger.CYCLE_MODULUS;
                bus.simulation
                        .compiled()
                        .bus()
                        .reset(fake, Identifier.of(Priority.TRIGGER, 3, Trigger.CYCLE_MODULUS | nextCycle), 8);
                System.arraycopy(frame.data(), 0, fake.data(), 0, 7);
                int token = forged.incrementAndGet();
                bus.simulation.network().after(bus.cycleNs - 700_000, () -> stranger.offer(fake, token, bus.nowNs()));
            }
        });

        bus.assertRunsFor(SECOND);

        assertThat(forged).hasValue(8);
        assertThat(bus.master("m0").leads()).isTrue();
        assertThat(bus.simulation.events()).isEmpty();
    }

    private Master startStray(FileBus bus) {
        return bus.simulation
                .masters()
                .startStray(bus.simulation.network().start("stray"), bus.cycleNs / 2, new MasterObserver() {
                    @Override
                    public void stray(boolean now) {
                        told.add(now);
                    }
                });
    }

    private static void assertRunsUndisturbed(FileBus bus) {
        bus.assertRunsFor(SECOND);
        assertThat(bus.simulation.masters().running().values())
                .filteredOn(Master::leads)
                .hasSize(1);
        assertThat(bus.simulation.events())
                .noneMatch(event -> event.contains("isolated") || event.contains("shares its number"));
    }
}
