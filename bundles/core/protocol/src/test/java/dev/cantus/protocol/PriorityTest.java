package dev.cantus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PriorityTest {
    private static final long SLOT_NS = 320_000;

    @Test
    void aSoftPriorityRisesThroughEveryLevelOfItsBandAsTheDeadlineNears() {
        List<Integer> priorities = IntStream.range(-10, 40_000)
                .mapToObj(halves -> Priority.soft(halves * SLOT_NS / 2, SLOT_NS))
                .toList();

        assertThat(priorities).isSorted();
        assertThat(priorities.stream().distinct())
                .isEqualTo(IntStream.rangeClosed(40, 250)
                        .filter(priority -> (Identifier.of(priority, 0, 0) & (1 << 25)) != 0)
                        .boxed()
                        .toList());
        assertThat(Priority.soft(Long.MIN_VALUE, SLOT_NS)).isEqualTo(48);
        assertThat(Priority.soft(Long.MAX_VALUE, 1)).isEqualTo(250);
    }

    @Test
    void sporadicPrioritiesAreDeadlineMonotonicAndFillTheirBand() {
        List<Integer> priorities = Stream.iterate(1000L, ns -> ns <= Terms.MAX_TIME_NS, ns -> ns + ns / 100)
                .map(Priority::sporadic)
                .toList();

        assertThat(priorities).isSorted().allMatch(Priority::isSporadic);
        assertThat(priorities.stream().distinct())
                .isEqualTo(IntStream.rangeClosed(16, 31).boxed().toList());
    }

    @Test
    void theBandsDoNotOverlap() {
        assertThat(IntStream.range(0, 256).filter(Priority::isPeriodic)).containsExactly(1, 2, 6, 7);
        assertThat(IntStream.range(0, 256).filter(Priority::isControl)).containsExactly(3, 4, 5);
        assertThat(IntStream.range(0, 256).filter(Priority::isSporadic))
                .hasSize(16)
                .startsWith(16)
                .endsWith(31);
    }

    @ParameterizedTest
    @CsvSource({"255, 0, 0, 0x1FE00000", "0, 127, 0, 0x1FC000", "0, 0, 16383, 0x3FFF", "1, 2, 3, 0x208003"})
    void theIdentifierIsPriorityNodeAndTag(int priority, int node, int tag, int id) {
        assertThat(Identifier.of(priority, node, tag)).isEqualTo(id);
        assertThat(List.of(Identifier.priority(id), Identifier.node(id), Identifier.tag(id)))
                .containsExactly(priority, node, tag);
    }
}
