package dev.cantus.example.scale;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Outcome;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The scale's safety door. Each change is a sporadic hard event: 1 for open, 0 for shut. */
@Component
public final class Door {
    private static final Logger LOG = LoggerFactory.getLogger(Door.class);

    private final Publisher alarm;
    private final ScheduledExecutorService operator = Executors.newSingleThreadScheduledExecutor();
    private boolean open;

    @Activate
    public Door(@Reference EventChannels channels) {
        Sporadic terms = Sporadic.atMostEvery(Duration.ofMillis(100)).bytes(1);
        alarm = channels.hardRealTime("scale/door-open").announce(terms, fault -> LOG.info("{}", fault));
        var unused = alarm.ready().thenRun(this::start);
    }

    private void start() {
        var unused = operator.scheduleWithFixedDelay(this::swing, 0, 500, TimeUnit.MILLISECONDS);
    }

    @Deactivate
    void stop() {
        operator.shutdownNow();
    }

    private void swing() {
        open = !open;
        // A guarantee has conditions: no event is taken before the admission, or too soon after the last.
        Outcome outcome = alarm.publish(new byte[] {(byte) (open ? 1 : 0)});
        if (!outcome.taken()) {
            LOG.debug("The door's change is not sent: {}", outcome);
        }
    }
}
