package dev.cantus.example.scale;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Weighs packs. Each one is a soft event with its grams and a verdict, and each batch is a text in bulk. */
@Component
public final class Scale {
    private static final Logger LOG = LoggerFactory.getLogger(Scale.class);
    private static final int LEAST_GRAMS = 495;
    private static final int PACKS_IN_A_BATCH = 8;

    private final Publisher packs;
    private final Publisher batches;
    private final List<String> batch = new ArrayList<>();
    private final ScheduledExecutorService belt = Executors.newSingleThreadScheduledExecutor();

    @Activate
    public Scale(@Reference EventChannels channels) {
        FaultHandler log = fault -> LOG.info("{}", fault);
        packs = channels.softRealTime("scale/pack-done")
                .announce(
                        Soft.within(Duration.ofMillis(50))
                                .expiry(Duration.ofSeconds(1))
                                .bytes(Short.BYTES),
                        log);
        batches =
                channels.nonRealTime("scale/batch-log").announce(Bulk.upTo(1024).attribute("recipe", "muesli"), log);
        // Events would be taken at once, but could miss their deadlines while they wait for the master.
        var unused = packs.ready().thenRun(this::start);
    }

    private void start() {
        var unused = belt.scheduleWithFixedDelay(this::weigh, 0, 80, TimeUnit.MILLISECONDS);
    }

    @Deactivate
    void stop() {
        belt.shutdownNow();
    }

    private void weigh() {
        short grams = (short) ThreadLocalRandom.current().nextGaussian(500, 4);
        String verdict = grams < LEAST_GRAMS ? "light" : "good";
        packs.publish(ByteBuffer.allocate(Short.BYTES).putShort(0, grams), Map.of("verdict", verdict));

        batch.add(grams + " g " + verdict);
        if (batch.size() == PACKS_IN_A_BATCH) {
            batches.publish(String.join(", ", batch).getBytes(UTF_8));
            batch.clear();
        }
    }
}
