package dev.cantus.transport.socketcand;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemoteClockTest {
    private static final long MS = 1_000_000;

    @ParameterizedTest(name = "drift {0} ppm, set by {1} ms")
    @CsvSource({"0, 0", "100, 0", "-100, 0", "0, 3600000", "0, -3600000", "50, -5"})
    void stampsKeepTheirTimeThroughJitterStallsDriftAndSteps(long ppm, long stepMs) {
        var clock = new RemoteClock();
        var random = new Random(1);
        long arrivalNs = 0;
        for (long ms = 0; ms < 60_000; ms += 10) {
            long trueNs = ms * MS;
            long remoteNs = 1_700_000_000_000L * MS + trueNs + ms * ppm + (ms >= 30_000 ? stepMs * MS : 0);
            long delayNs =
                    ms == 20_000 ? 1500 * MS : 50_000 + random.nextInt(random.nextBoolean() ? 50_000 : 5_000_000);
            arrivalNs = Math.max(arrivalNs, trueNs + delayNs);

            long localNs = clock.toLocal(remoteNs, arrivalNs);

            assertThat(localNs).isLessThanOrEqualTo(arrivalNs);
            if (ms % 30_000 > 3_000) {
                // Only a slow server clock can make a time early: by its drift over two windows and the stall.
                assertThat(localNs - trueNs).as("at %d ms", ms).isBetween(Math.min(0, ppm * 3_500), MS / 2);
            }
        }
    }
}
