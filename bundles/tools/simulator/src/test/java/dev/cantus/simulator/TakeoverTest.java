package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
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
            Cell cell = new Cell(abortable, instant);
            // Half of the instants are close around the trigger.
            cell.run(instant % 2 == 0 ? instant * Cell.CYCLE / INSTANTS : Cell.CYCLE + instant * 25_000L - 200_000);

            cell.simulation.crash("gateway");
            cell.run(12 * Cell.CYCLE);

            assertThat(cell.leaders()).containsExactly("standby");
            cell.assertNothingMissed();
            for (int i = 1; i < cell.triggerEndsNs.size(); i++) {
                longestGapNs = Math.max(longestGapNs, cell.triggerEndsNs.get(i) - cell.triggerEndsNs.get(i - 1));
            }
        }
        System.out.println("Takeover, abortable " + abortable + ": a trigger was at most "
                + Units.time(longestGapNs - Cell.CYCLE) + " late");
        assertThat(longestGapNs - Cell.CYCLE).isBetween(200_000L, 2 * Rig.MS);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCrashAtAnyInstantOfAnUpdateLosesNothing(boolean abortable) {
        Cell undisturbed = new Cell(abortable, 1);
        long updateNs = undisturbed.runUntil(undisturbed.simulation.change("drive", Cell.speed(50))::isDone);
        for (int instant = 0; instant <= INSTANTS; instant++) {
            Cell cell = new Cell(abortable, 1);
            CompletableFuture<Void> change = cell.simulation.change("drive", Cell.speed(50));
            cell.run(instant * updateNs / INSTANTS);

            cell.simulation.crash("gateway");
            cell.runUntil(change::isDone);
            cell.run(12 * Cell.CYCLE);

            assertThat(change).isCompleted();
            Roster roster = cell.master("standby").overview().roster();
            assertThat(roster.streams())
                    .filteredOn(entry -> entry.asked().subject().equals("drive/speed"))
                    .singleElement()
                    .returns(
                            50 * Rig.MS,
                            entry -> ((Terms.Periodic) entry.stream().terms()).periodNs());
            assertThat(cell.master("spare").overview().roster()).isEqualTo(roster);
            cell.assertNothingMissed();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCrashAtAnyInstantOfAResynchronisationLosesNothing(boolean abortable) {
        Cell undisturbed = new Cell(abortable, 1);
        undisturbed.simulation.restart("standby");
        long resyncNs = undisturbed.awaitInStep("standby");
        System.out.println("Restart to in step, abortable " + abortable + ": " + Units.time(resyncNs));
        for (int instant = 0; instant <= INSTANTS / 2; instant++) {
            Cell cell = new Cell(abortable, 1);
            cell.simulation.restart("standby");
            cell.run(2L * instant * (resyncNs - Cell.CYCLE) / INSTANTS);

            cell.simulation.crash("gateway");
            cell.run(4 * Cell.CYCLE);
            cell.awaitInStep(cell.leaders().equals(List.of("spare")) ? "standby" : "spare");

            assertThat(cell.leaders()).hasSize(1);
            assertThat(cell.master("standby").overview().roster())
                    .isEqualTo(cell.master("spare").overview().roster());
            cell.assertNothingMissed();
        }
    }
}
