package dev.cantus.transport.socketcan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BackPressureTest {
    private final BackPressure pressure = new BackPressure();

    @Test
    void aQueueThatStaysFullIsSeldomTried() {
        int tries = 0;
        for (long nowNs = 0; nowNs < 1_000_000_000; nowNs += 500_000) {
            if (pressure.mayTry(nowNs)) {
                tries++;
                pressure.onRefused(nowNs);
            }
        }

        assertThat(tries).isBetween(10, 25);
    }

    @Test
    void aFrameOnTheBusIsWorthATryAtOnce() {
        pressure.onRefused(0);
        assertThat(pressure.mayTry(1)).isFalse();

        pressure.onFrameRead();

        assertThat(pressure.mayTry(2)).isTrue();
    }
}
