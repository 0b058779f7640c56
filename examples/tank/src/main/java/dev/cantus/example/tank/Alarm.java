package dev.cantus.example.tank;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Handle;
import dev.cantus.api.Sporadic;
import dev.cantus.api.TypedPublisher;
import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Says at once when the tank is nearly empty or full, and repeats its word each second for subscribers that start later. */
@Component
public final class Alarm {
    record Status(boolean raised) {}

    private static final int SAMPLES_BETWEEN_REPEATS = 20;

    private boolean raised;
    private int samples;

    @Activate
    public Alarm(@Reference EventChannels channels) {
        var alarm = channels.typed("tank/alarm", Status.class)
                .announce(Sporadic.atMostEvery(Duration.ofMillis(100)), Faults::log);
        channels.typed("tank/level", Level.class).subscribe(level -> onLevel(level, alarm), Faults::log);
    }

    private void onLevel(Level level, TypedPublisher<Status> alarm) {
        boolean abnormal = level.state() != Level.State.NORMAL;
        boolean due = abnormal != raised || ++samples >= SAMPLES_BETWEEN_REPEATS;
        if (due
                && alarm.state() == Handle.State.READY
                && alarm.publish(new Status(abnormal)).taken()) {
            raised = abnormal;
            samples = 0;
        }
    }
}
