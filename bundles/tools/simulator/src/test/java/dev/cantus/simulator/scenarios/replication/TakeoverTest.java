package dev.cantus.simulator.scenarios.replication;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.fixtures.ReplicatedMasterBus;
import dev.cantus.support.text.Units;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The leader crashes, on a flooded bus, at instants all across a cycle, an update and a resynchronisation. */
class TakeoverTest {
    private static final int INSTANTS = 40;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCrashAtAnyInstantOfACycleLosesNothing(boolean abortable) {
        long longestGapNs = 0;
        for (int instant = 0; instant < INSTANTS; instant++) {
            ReplicatedMasterBus bus = new ReplicatedMasterBus(abortable, instant);
            // Half of the instants are close around the trigger.
            bus.run(
                    instant % 2 == 0
                            ? instant * ReplicatedMasterBus.CYCLE / INSTANTS
                            : ReplicatedMasterBus.CYCLE + instant * 25_000L - 200_000);

            bus.simulation.crash("gateway");
            bus.run(12 * ReplicatedMasterBus.CYCLE);

            assertThat(bus.leaders()).containsExactly("standby");
            bus.assertNothingMissed();
            for (int i = 1; i < bus.triggerEndsNs.size(); i++) {
                longestGapNs = Math.max(longestGapNs, bus.triggerEndsNs.get(i) - bus.triggerEndsNs.get(i - 1));
            }
        }
        System.out.println("Takeover, abortable " + abortable + ": a trigger was at most "
                + Units.time(longestGapNs - ReplicatedMasterBus.CYCLE) + " late");
        assertThat(longestGapNs - ReplicatedMasterBus.CYCLE).isBetween(200_000L, 2 * MS);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCrashAtAnyInstantOfAnUpdateLosesNothing(boolean abortable) {
        ReplicatedMasterBus undisturbed = new ReplicatedMasterBus(abortable, 1);
        long updateNs =
                undisturbed.runUntil(undisturbed.simulation.change("drive", ReplicatedMasterBus.speed(50))::isDone);
        for (int instant = 0; instant <= INSTANTS; instant++) {
            ReplicatedMasterBus bus = new ReplicatedMasterBus(abortable, 1);
            CompletableFuture<Void> change = bus.simulation.change("drive", ReplicatedMasterBus.speed(50));
            bus.run(instant * updateNs / INSTANTS);

            bus.simulation.crash("gateway");
            bus.runUntil(change::isDone);
            bus.run(12 * ReplicatedMasterBus.CYCLE);

            assertThat(change).isCompleted();
            Roster roster = bus.master("standby").overview().roster();
            assertThat(roster.streams())
                    .filteredOn(entry -> entry.asked().subject().equals("drive/speed"))
                    .singleElement()
                    .returns(50 * MS, entry -> ((Terms.Periodic) entry.stream().terms()).periodNs());
            assertThat(bus.master("spare").overview().roster()).isEqualTo(roster);
            bus.assertNothingMissed();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCrashAtAnyInstantOfAResynchronisationLosesNothing(boolean abortable) {
        ReplicatedMasterBus undisturbed = new ReplicatedMasterBus(abortable, 1);
        undisturbed.simulation.restart("standby");
        long resyncNs = undisturbed.awaitInStep("standby");
        System.out.println("Restart to in step, abortable " + abortable + ": " + Units.time(resyncNs));
        for (int instant = 0; instant <= INSTANTS / 2; instant++) {
            ReplicatedMasterBus bus = new ReplicatedMasterBus(abortable, 1);
            bus.simulation.restart("standby");
            bus.run(2L * instant * (resyncNs - ReplicatedMasterBus.CYCLE) / INSTANTS);

            bus.simulation.crash("gateway");
            bus.run(4 * ReplicatedMasterBus.CYCLE);
            bus.awaitInStep(bus.leaders().equals(List.of("spare")) ? "standby" : "spare");

            assertThat(bus.leaders()).hasSize(1);
            assertThat(bus.master("standby").overview().roster())
                    .isEqualTo(bus.master("spare").overview().roster());
            bus.assertNothingMissed();
        }
    }
}
