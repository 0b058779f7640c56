package dev.cantus.transport.redundant;

import dev.cantus.support.thread.Threads;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs when a medium fails and when it is back. It has its own thread, since a bus thread may not log. */
final class MediumFailureLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MediumFailureLog.class);
    private static final long INTERVAL_MS = 50;

    private final String name;
    private final RedundantBus bus;
    private final ScheduledExecutorService timer;
    private final boolean[] down = new boolean[RedundantBus.MEDIA.size()];

    MediumFailureLog(String name, RedundantBus bus) {
        this.name = name;
        this.bus = bus;
        this.timer = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "cantus-media-" + name));
        var unused = timer.scheduleWithFixedDelay(
                Threads.reportingFailure(this::look), INTERVAL_MS, INTERVAL_MS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        timer.shutdown();
    }

    private void look() {
        for (int i = 0; i < down.length; i++) {
            boolean wasDown = down[i];
            down[i] = bus.state(i) != MediumHealth.State.UP;
            if (down[i] && !wasDown) {
                LOG.warn("{}.{} is cut, so {} has no spare medium", name, RedundantBus.MEDIA.get(i), name);
            } else if (wasDown && !down[i]) {
                LOG.info("{}.{} is back", name, RedundantBus.MEDIA.get(i));
            }
        }
    }
}
