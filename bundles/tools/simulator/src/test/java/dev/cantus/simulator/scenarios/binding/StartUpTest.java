package dev.cantus.simulator.scenarios.binding;

import static dev.cantus.simulator.fixtures.FileBus.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.simulator.ControlTimes;
import dev.cantus.simulator.fixtures.FileBus;
import dev.cantus.support.text.Units;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A bus that cannot abort comes up, from nothing and after a power cut. */
class StartUpTest {
    private static final String LARGE = "thirty-two-nodes.yaml";

    @ParameterizedTest
    @CsvSource({
        "power-cut.yaml, 500k, 5ms, 200us",
        "power-cut.yaml, 250k, 10ms, 1ms",
        "power-cut-125k.yaml, 125k, 20ms, 200us"
    })
    void streamsReturnAfterBothMastersRestartOnABudgetOfOneFrame(
            String file, String bitrate, String cycle, String latency) {
        FileBus bus =
                new FileBus(file, Map.of("bitrate", bitrate, "cycle", cycle, "host-latency", latency), 1, false, false);
        assertThat(bus.simulation.compiled().bus().controlFrames()).isOne();

        bus.simulation.runUntil(4 * SECOND + 300 * bus.cycleNs);

        bus.assertRunsFor(SECOND / 4);
    }

    @Test
    void aBusThatAdmitsNoStreamIsNeverReady() {
        FileBus bus = new FileBus("power-cut-125k.yaml", Map.of("host-latency", "1ms"), 1, false, true);

        bus.run(SECOND);

        assertThat(bus.simulation.report().schedulable()).isFalse();
        assertThat(bus.simulation.hasStartedUp()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void thirtyTwoNodesStartWithEmptyStoresInTwelveSeconds(long seed) {
        FileBus bus = new FileBus(LARGE, Map.of(), seed, false, true);

        long readyNs = bus.runUntil(bus.simulation::hasStartedUp);

        assertThat(readyNs)
                .isBetween(SECOND, 12 * SECOND)
                .isLessThan(
                        ControlTimes.of(bus.simulation.compiled()).orElseThrow().powerOnNs());
        bus.runUntil(() -> !bus.delivered().containsValue(0L));
        System.out.println("Cold start of 32 nodes, seed " + seed + ": " + Units.time(readyNs));
        bus.assertRunsFor(SECOND);
    }

    @ParameterizedTest
    @ValueSource(strings = {"three-masters.yaml", "one-master.yaml", LARGE})
    void nodesWhoseMasterHasItsStoreRunAgainWithinTwoSeconds(String file) {
        FileBus bus = new FileBus(file, 1);
        List<String> nodes = bus.simulation.compiled().network().nodes();
        bus.run(SECOND);
        nodes.forEach(bus.simulation::crash);
        bus.run(SECOND);

        nodes.forEach(bus.simulation::restart);
        bus.run(bus.cycleNs);

        long tookNs = bus.runUntil(bus.simulation::isEveryStreamRunningOrRefused);
        System.out.println("Power cut, " + file + ": " + Units.time(tookNs));
        assertThat(tookNs).isLessThan(2 * SECOND);
        bus.assertRunsFor(SECOND);
    }
}
