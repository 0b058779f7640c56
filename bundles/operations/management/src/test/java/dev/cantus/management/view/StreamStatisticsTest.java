package dev.cantus.management.view;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import org.junit.jupiter.api.Test;

class StreamStatisticsTest {

    private static final long MS = 1_000_000;
    private static final long CYCLE_NS = 10 * MS;

    private final StreamStatistics statistics = new StreamStatistics();
    private final StreamInfo everyThirdCycle = stream(3, 100);

    @Test
    void latencyCountsFromTheReleaseAndNotFromTheCycleOfTheFrame() {
        frameIn(everyThirdCycle, 100);
        assertThat(statistics.maxLatencyNs).isEqualTo(7 * MS);

        frameIn(everyThirdCycle, 105);
        assertThat(statistics.maxLatencyNs).isEqualTo(2 * CYCLE_NS + 7 * MS);
        assertThat(statistics.missed).isZero();
    }

    @Test
    void theInstancesBetweenTwoFramesAreMissedOnce() {
        frameIn(everyThirdCycle, 100);

        assertThat(frameIn(everyThirdCycle, 109)).isEqualTo(2);
        assertThat(frameIn(everyThirdCycle, 109)).isZero();
        assertThat(statistics.missed).isEqualTo(2);
    }

    @Test
    void nothingIsMissedBeforeTheFirstFrameOrAcrossAChangeOfPeriod() {
        assertThat(frameIn(everyThirdCycle, 130)).isZero();
        assertThat(frameIn(stream(1, 131), 160)).isZero();
    }

    @Test
    void withoutACycleFramesAreOnlyCounted() {
        frameIn(everyThirdCycle, 100);
        statistics.onFrame(everyThirdCycle, new CanFrame(), 1_037 * MS, null);
        frameIn(everyThirdCycle, 106);

        assertThat(statistics.frames).isEqualTo(3);
        assertThat(statistics.missed).isZero();
    }

    /** The frame ends 7 ms into its cycle. */
    private long frameIn(StreamInfo stream, long cycle) {
        long startNs = cycle * CYCLE_NS;
        return statistics.onFrame(
                stream, new CanFrame(), startNs + 7 * MS, new FrameHistory.Cycle(cycle, startNs, CYCLE_NS, 5 * MS));
    }

    private static StreamInfo stream(int cycles, long firstCycle) {
        Terms terms = new Terms.Periodic(8, cycles * CYCLE_NS, cycles * CYCLE_NS, 0, 0);
        return new StreamInfo(1, 20, 20, terms, Contexts.NONE, 0, firstCycle);
    }
}
