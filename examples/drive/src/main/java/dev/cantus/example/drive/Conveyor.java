package dev.cantus.example.drive;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes the speed of the belt, in mm/s. The channel closes by itself when this component stops. */
@Component
public final class Conveyor {
    private static final Logger LOG = LoggerFactory.getLogger(Conveyor.class);

    @Activate
    public Conveyor(@Reference EventChannels channels) {
        PeriodicPublisher speed = channels.hardRealTime("drive/speed")
                .announce(Periodic.every(Duration.ofMillis(20)).bytes(Short.BYTES), Conveyor::report);
        // The bus says when to sample, so there is no timer here that could drift against it.
        speed.onRelease(() -> speed.publish(ByteBuffer.allocate(Short.BYTES).putShort(0, measure())));
    }

    /** Plays a tachometer on a belt that wanders around 500 mm/s. */
    private static short measure() {
        return (short) (500 + 20 * Math.sin(System.nanoTime() / 1e9));
    }

    private static void report(Fault fault) {
        // A busy host loses a sample now and then, and the next one replaces it. `ctl status` counts them.
        if (fault instanceof Fault.Lost) {
            LOG.debug("{}", fault);
        } else {
            LOG.warn("{}", fault);
        }
    }
}
