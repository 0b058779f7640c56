package dev.cantus.simulator.scenarios.replication;

import static dev.cantus.simulator.fixtures.FileBus.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.simulator.fixtures.FileBus;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Backups cost the streams nothing: not at the start, and not while they make a change slow. */
class BackupInStepTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void aBackupIsInStepFromTheFirstCycle(long seed) {
        FileBus bus = new FileBus("early-crash.yaml", seed);

        bus.run(3 * SECOND);

        assertThat(bus.simulation.events()).noneMatch(event -> event.contains("out of step"));
        assertThat(bus.master("m1").leads()).isTrue();
        assertThat(bus.lostCycles()).isZero();
    }

    @Test
    void aStreamRunsOnItsOldTermsWhileItsChangeIsOpenOrRefused() {
        FileBus bus = new FileBus("slow-changes.yaml", Map.of(), 1, true, false);

        bus.run(15 * SECOND);

        assertThat(bus.simulation.events()).anyMatch(event -> event.contains("was refused"));
        assertThat(bus.simulation.report().rows())
                .filteredOn(row -> row.terms().channelClass() == ChannelClass.HRT)
                .isNotEmpty()
                .allSatisfy(row ->
                        assertThat(row.measured().missed()).as(row.subject()).isZero());
    }
}
