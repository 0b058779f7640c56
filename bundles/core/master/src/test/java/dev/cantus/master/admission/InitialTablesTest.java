package dev.cantus.master.admission;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InitialTablesTest {
    @Test
    void earlierStreamsArePreferredWhereNotAllFit() {
        InitialTables tables = SampleBus.admit(SampleBus.everyCycle(40));
        int fitting = (int) (tables.proven().hardWindowNs() / SampleBus.BUS.frameNs(8));

        assertThat(tables.roster().streams())
                .extracting(entry -> entry.asked().subject())
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, fitting).mapToObj(i -> "s" + i).toList());
        assertThat(tables.refusals()).hasSize(40 - fitting);
    }

    @Test
    void aPeriodShorterThanTheCycleIsRefusedAlone() {
        Announcement fast = new Announcement("fast", new Terms.Periodic(8, 1_000_000, 1_000_000, -1, 0));
        InitialTables tables = SampleBus.admit(fast, SampleBus.periodic("slow", 2));

        assertThat(tables.refusals().values()).containsExactly("its period of 1 ms is shorter than the cycle of 10 ms");
        assertThat(tables.roster().streams()).hasSize(1);
    }

    @Test
    void resumingKeepsEveryStreamInItsPhase() {
        InitialTables first = SampleBus.admit(SampleBus.periodic("x", 7));
        InitialTables resumed = Resumption.unchanged(SampleBus.RULES, FallbackPolicy.POLICY, first.roster(), 1000)
                .get();

        long release = resumed.proven().requirements().periodic().release(0);
        assertThat(resumed.roster()).isEqualTo(first.roster());
        assertThat(release).isBetween(1000L, 1006L);
        assertThat((release - first.roster().streams().get(0).stream().firstCycle()) % 7)
                .isZero();
    }

    @Test
    void admittingAfreshKeepsNumbersAndTagsInANewEpoch() {
        Roster first = SampleBus.admit(SampleBus.periodic("x", 2), SampleBus.periodic("y", 3))
                .roster();
        Roster again = Resumption.readmitted(SampleBus.RULES, FallbackPolicy.POLICY, first, 8)
                .get()
                .roster();

        assertThat(again.epoch()).isEqualTo(8);
        assertThat(again.nodes()).isEqualTo(first.nodes());
        assertThat(again.tags()).isEqualTo(first.tags());
        assertThat(again.streams()).hasSize(2);
    }
}
