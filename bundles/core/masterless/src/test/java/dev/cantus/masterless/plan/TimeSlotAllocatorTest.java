package dev.cantus.masterless.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TimeSlotAllocatorTest {
    private final TimeSlotAllocator allocator = new TimeSlotAllocator(100);

    @Test
    void evenTimeSlotsAllMovePastOneThatIsTaken() {
        allocator.takeEvenly(100, 10, 50, 0);

        assertThat(allocator.takeEvenly(50, 10, 0, 9)).isEmpty();
        assertThat(allocator.takeEvenly(50, 10, 0, 10)).containsExactly(10, 60);
    }

    @Test
    void unevenTimeSlotsMoveOnlyWhereTheyMust() {
        allocator.takeEvenly(100, 10, 50, 0);

        assertThat(allocator.takeAfterEach(50, 10, 0, 9)).isEmpty();
        assertThat(allocator.takeAfterEach(50, 10, 0, 10)).containsExactly(0, 60);
    }

    @Test
    void noTimeSlotSpansTheEndOfTheRound() {
        assertThat(allocator.takeEvenly(100, 10, 95, 50)).containsExactly(100);
    }
}
