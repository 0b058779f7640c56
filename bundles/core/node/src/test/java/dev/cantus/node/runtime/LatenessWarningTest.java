package dev.cantus.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.support.metrics.HostLateness;
import org.junit.jupiter.api.Test;

class LatenessWarningTest {
    private static final long SECOND_NS = 1_000_000_000;
    private static final long BUDGET_NS = 200_000;

    private final HostLateness lateness = new HostLateness();
    private final LatenessWarning alarm = new LatenessWarning(lateness, 0);

    @Test
    void aHostThatKeepsItsBudgetIsLeftInPeace() {
        lateness.record(200_000, BUDGET_NS);

        assertThat(alarm.look(3600 * SECOND_NS)).isEmpty();
    }

    @Test
    void itWarnsOnceAMinuteAtMostAndCountsEachTimeOnce() {
        lateness.record(200_001, BUDGET_NS);
        lateness.record(3_000_000, BUDGET_NS);
        assertThat(alarm.look(10 * SECOND_NS).orElseThrow()).contains("2 times", "3 ms", "cantus calibrate");

        for (int i = 0; i < 3; i++) {
            lateness.record(300_000, BUDGET_NS);
        }
        assertThat(alarm.look(70 * SECOND_NS - 1)).isEmpty();
        assertThat(alarm.look(70 * SECOND_NS).orElseThrow()).contains("3 times");
        assertThat(alarm.look(3600 * SECOND_NS)).isEmpty();
    }
}
