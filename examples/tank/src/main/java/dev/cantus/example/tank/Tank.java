package dev.cantus.example.tank;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Periodic;
import java.time.Duration;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Plays the tank itself, with its valve, its outlet and its level sensor, unless its configuration says {@code simulated = false}. */
@Component
public final class Tank {
    /** Delivery after four cycles, and not the one that would do, gives an instance a second chance if a host stalls. */
    static final Periodic TIMING = Periodic.every(Duration.ofMillis(50)).deadline(Duration.ofMillis(40));

    private static final double CAPACITY = 1000;
    private static final double FULL_INFLOW_PER_S = 400;
    private static final double SHARE_DRAINED_PER_S = 0.25;

    private volatile double opening;
    private double litres;

    @Activate
    public Tank(@Reference EventChannels channels, Map<String, Object> configuration) {
        if (String.valueOf(configuration.get("simulated")).equalsIgnoreCase("false")) {
            return;
        }
        var sensor = channels.typed("tank/level", Level.class).announce(TIMING, Faults::log);
        // The bus says when to sample, so there is no timer here that could drift against it.
        sensor.onRelease(() -> sensor.publish(measure()));
        channels.typed("tank/valve", Valve.class).subscribe(valve -> opening = valve.opening(), Faults::log);
    }

    private Level measure() {
        double flow = FULL_INFLOW_PER_S * opening / 100 - SHARE_DRAINED_PER_S * litres;
        litres = Math.min(CAPACITY, litres + flow * TIMING.period().toMillis() / 1000);
        return new Level(
                (float) litres, litres < 100 ? Level.State.LOW : litres > 900 ? Level.State.HIGH : Level.State.NORMAL);
    }
}
