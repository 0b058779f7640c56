package dev.cantus.example.panel;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Interest;
import dev.cantus.api.LatestValue;
import dev.cantus.api.Reading;
import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports each pack that is too light, with the speed that the belt had. */
@Component
public final class Rejects {
    private static final Logger LOG = LoggerFactory.getLogger(Rejects.class);

    private final LatestValue speed;

    @Activate
    public Rejects(@Reference EventChannels channels) {
        // Each reading says whether it is current, so a missing or stale sample needs no warning.
        speed = channels.hardRealTime("drive/speed")
                .subscribeLatest(Interest.all(), Duration.ofMillis(50), fault -> LOG.debug("{}", fault));
        channels.softRealTime("scale/pack-done")
                .subscribe(Interest.all().where("verdict", "light"), this::reject, fault -> LOG.info("{}", fault));
    }

    private void reject(Event pack) {
        String belt = speed.read()
                .filter(Reading::current)
                .map(reading -> reading.event().buffer().getShort() + " mm/s")
                .orElse("an unknown speed");
        LOG.info("Rejected a pack of {} g at {}", pack.buffer().getShort(), belt);
    }
}
