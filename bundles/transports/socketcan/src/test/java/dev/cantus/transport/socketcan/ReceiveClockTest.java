package dev.cantus.transport.socketcan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReceiveClockTest {
    private final ReceiveClock clock = new ReceiveClock(0);

    @Test
    void aFrameKeepsItsAge() {
        assertThat(clock.toNanoTime(9_000, 9_030, 100)).isEqualTo(70);
    }

    @Test
    void aWallClockThatIsSetBackGivesNoTimeInTheFuture() {
        assertThat(clock.toNanoTime(9_000, 5_000, 100)).isEqualTo(100);
    }

    @Test
    void aWallClockThatIsSetForwardDoesNotTurnTimeBack() {
        clock.toNanoTime(9_000, 9_030, 100);
        assertThat(clock.toNanoTime(9_040, 99_000, 110)).isEqualTo(70);

        clock.emptyAt(500);
        assertThat(clock.toNanoTime(99_500, 999_000, 600)).isEqualTo(500);
    }
}
