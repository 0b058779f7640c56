package dev.cantus.scheduling.analysis.comparison;

import static dev.cantus.scheduling.analysis.StreamSets.CYCLE_NS;
import static dev.cantus.scheduling.analysis.StreamSets.RATE_MONOTONIC;
import static dev.cantus.scheduling.analysis.StreamSets.released;
import static dev.cantus.scheduling.analysis.StreamSets.streams;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.periodic.PeriodicAnalysis;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LoadConditionTest {
    @Test
    void theBoundsGiveUpTheLongestFrameThatCanWait() {
        List<PeriodicStream> set = streams("160/1", "100/2", "90/4");

        LoadCondition c1 = LoadCondition.c1(set, CYCLE_NS, 300);
        LoadCondition c2 = LoadCondition.c2(set, CYCLE_NS, 300);

        assertThat(c1.load()).isCloseTo(0.2325, within(1e-9));
        assertThat(c1.bound()).isCloseTo(0.7798 * 0.210, within(1e-4));
        assertThat(c2.bound()).isCloseTo(0.140, within(1e-9));
    }

    @Test
    void aShortDeadlineOrAnExplicitPriorityPutsASetOutOfReach() {
        for (PeriodicStream light :
                List.of(new PeriodicStream(0, "A", 1, 4, 3, 0), new PeriodicStream(0, "A", 1, 4, 4, 1))) {
            assertThat(LoadCondition.c1(List.of(light), CYCLE_NS, 500).holds()).isFalse();
            assertThat(LoadCondition.c2(List.of(light), CYCLE_NS, 500).holds()).isFalse();
        }
    }

    @Test
    void whatAConditionAcceptsFitsOnAnyPhases() {
        Random random = new Random(1);
        int byC1 = 0;
        int byC2 = 0;
        for (int round = 0; round < 3000; round++) {
            List<PeriodicStream> set =
                    streams(Stream.generate(() -> (90 + 10 * random.nextInt(8)) + "/" + (1 + random.nextInt(6)))
                            .limit(2 + random.nextInt(8))
                            .toArray(String[]::new));
            Backlog backlog = released(set, random.ints(set.size(), 0, 6).toArray());
            long windowNs = 160L + random.nextInt(500);
            if (LoadCondition.c1(set, CYCLE_NS, windowNs).holds()) {
                assertThat(PeriodicAnalysis.verify(backlog, RATE_MONOTONIC, CYCLE_NS, windowNs)
                                .reason())
                        .isEmpty();
                byC1++;
            }
            if (LoadCondition.c2(set, CYCLE_NS, windowNs).holds()) {
                assertThat(PeriodicAnalysis.verify(backlog, FallbackPolicy.POLICY, CYCLE_NS, windowNs)
                                .reason())
                        .isEmpty();
                byC2++;
            }
        }
        assertThat(List.of(byC1, byC2)).allMatch(accepted -> accepted > 500 && accepted < 2500);
    }
}
