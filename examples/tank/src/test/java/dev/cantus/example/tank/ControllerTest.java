package dev.cantus.example.tank;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.testing.BusTest;
import dev.cantus.testing.TestBus;
import java.time.Duration;
import java.util.Map;

class ControllerTest {
    @BusTest
    void holdsTheLevel(TestBus bus) {
        new Tank(bus.node("tank"), Map.of());
        new Controller(bus.node("control"));
        var levels = bus.record("tank/level", Level.class);
        bus.run(Duration.ofSeconds(30));
        assertThat(levels.get(levels.size() - 1).level()).isBetween(399f, 401f);
    }
}
