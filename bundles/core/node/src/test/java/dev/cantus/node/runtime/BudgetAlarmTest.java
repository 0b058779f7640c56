package dev.cantus.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.protocol.BusParameters;
import org.junit.jupiter.api.Test;

class BudgetAlarmTest {
    private static final long SECOND_NS = 1_000_000_000;
    private static final BusParameters BUS =
            new BusParameters(BitTiming.classic(500_000), true, 10_000_000, 200_000, 0);

    private final HostLateness lateness = new HostLateness();
    private final BudgetAlarm alarm = new BudgetAlarm(lateness, 0);

    @Test
    void aHostThatKeepsItsBudgetIsLeftInPeace() {
        lateness.record(200_000, BUS);

        assertThat(alarm.look(3600 * SECOND_NS)).isEmpty();
    }

    @Test
    void itWarnsOnceAMinuteAtMostAndCountsEachTimeOnce() {
        lateness.record(200_001, BUS);
        lateness.record(3_000_000, BUS);
        assertThat(alarm.look(10 * SECOND_NS).orElseThrow()).contains("2 times", "3 ms", "cantus calibrate");

        for (int i = 0; i < 3; i++) {
            lateness.record(300_000, BUS);
        }
        assertThat(alarm.look(70 * SECOND_NS - 1)).isEmpty();
        assertThat(alarm.look(70 * SECOND_NS).orElseThrow()).contains("3 times");
        assertThat(alarm.look(3600 * SECOND_NS)).isEmpty();
    }
}
