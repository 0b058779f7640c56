package dev.cantus.example.tank;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Periodic;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** A PI controller. Its output is released as the level is delivered, and nobody else may drive the valve. */
@Component
public final class Controller {
    private volatile double target = 400;
    private double integral;

    @Activate
    public Controller(@Reference EventChannels channels) {
        Periodic terms = Tank.TIMING.after("tank/level").claim();
        var valve = channels.typed("tank/valve", Valve.class).announce(terms, Faults::log);
        channels.typed("tank/target", Target.class).subscribe(wanted -> target = wanted.level(), Faults::log);
        channels.typed("tank/level", Level.class).subscribe(now -> valve.publish(control(now)), Faults::log);
    }

    private Valve control(Level now) {
        double error = target - now.level();
        integral = Math.max(0, Math.min(70, integral + 0.02 * error));
        return new Valve(Math.max(0, Math.min(100, 0.8 * error + integral)));
    }
}
