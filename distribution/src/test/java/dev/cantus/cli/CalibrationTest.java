package dev.cantus.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.thread.WaitStrategy;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class CalibrationTest {
    private final Histogram lateness = new Histogram(3);

    @Test
    void theBudgetCoversAllButTheRarestAndSaysWhatThoseWouldNeed() throws BadInputException {
        lateness.recordValueWithCount(30_000, 9_900);
        lateness.recordValueWithCount(140_000, 98);
        lateness.recordValueWithCount(2_500_000, 2);

        assertThat(on("1M").text()).contains("host-latency = 200us", "2 wake-ups over budget", "5 ms would cover all");
    }

    @Test
    void aLaterHostOrASlowerBusNeedsALongerCycle() throws BadInputException {
        lateness.recordValue(10_000);
        long punctualNs = on("1M").shortestCycleNs();
        assertThat(on("50k").shortestCycleNs()).isGreaterThan(punctualNs);

        lateness.recordValue(3_000_000);
        assertThat(on("1M").shortestCycleNs()).isGreaterThan(punctualNs).isGreaterThan(2 * on("1M").hostLatencyNs());
    }

    @Test
    void aHopelessHostIsToldSo() throws BadInputException {
        lateness.recordValue(5_000_000_000L);

        assertThat(on("1M").text()).contains("No host-latency covers the worst");
    }

    private Calibration on(String bitrate) throws BadInputException {
        return new Calibration(lateness, WaitStrategy.HYBRID, NetworkReader.busSettings(Map.of("bitrate", bitrate)));
    }
}
