package dev.cantus.masterless.calendar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedClockTest {
    private static final long ROUND_NS = 100_000_000;
    private static final long TOLERANCE_NS = 100_000;

    private final SharedClock clock = new SharedClock(ROUND_NS, TOLERANCE_NS);

    @Test
    void theFirstSampleSetsIt() {
        assertThat(clock.isSet()).isFalse();

        assertThat(clock.correct(5000, 70)).isTrue();

        assertThat(clock.isSet()).isTrue();
        assertThat(clock.globalNs(6000)).isEqualTo(1070);
        assertThat(clock.localNs(1070)).isEqualTo(6000);
    }

    @ParameterizedTest
    @ValueSource(longs = {-20_000, 20_000})
    void itLearnsTheRateAndKeepsTimeWithoutSamples(long gainPerRoundNs) {
        long localRoundNs = ROUND_NS + gainPerRoundNs;
        for (int round = 0; round < 100; round++) {
            assertThat(clock.correct(round * localRoundNs, 0)).isTrue();
        }

        assertThat(clock.globalNs(200 * localRoundNs)).isCloseTo(200 * ROUND_NS, within(2L));
        assertThat(clock.localNs(200 * ROUND_NS)).isCloseTo(200 * localRoundNs, within(2L));
    }

    @Test
    void aSampleJustBeforeTheEndOfARoundIsASmallStepBack() {
        clock.set(0, 0);

        assertThat(clock.correct(3 * ROUND_NS, ROUND_NS - TOLERANCE_NS)).isTrue();

        assertThat(clock.globalNs(3 * ROUND_NS)).isEqualTo(3 * ROUND_NS - TOLERANCE_NS);
    }

    @Test
    void aJumpIsReportedAndFollowedButLeavesTheRate() {
        clock.correct(0, 0);

        assertThat(clock.correct(ROUND_NS, TOLERANCE_NS + 1)).isFalse();

        assertThat(clock.globalNs(9 * ROUND_NS)).isEqualTo(9 * ROUND_NS + TOLERANCE_NS + 1);
    }

    @Test
    void aNoisySampleMovesTheRateByAtMost500Ppm() {
        clock.correct(0, 0);
        clock.correct(1_000_000, 1_090_000);

        assertThat(clock.globalNs(2_000_000) - clock.globalNs(1_000_000)).isCloseTo(1_000_500, within(1L));
    }
}
