package dev.cantus.cli.gateway;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cantus.cli.gateway.FolderWatch.Changes;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands a folder's changes to a consumer. Each folder has a thread, so a slow bundle does not hold up {@code etc/}. */
final class FolderPoller {
    private static final Logger LOG = LoggerFactory.getLogger(FolderPoller.class);
    private static final long INTERVAL_MS = 200;
    private static final long STOP_TIMEOUT_MS = 2_000;

    private final FolderWatch watch;
    private final Consumer<Changes> consumer;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Thread thread;

    FolderPoller(String name, FolderWatch watch, Consumer<Changes> consumer) {
        this.watch = watch;
        this.consumer = consumer;
        thread = new Thread(this::pollUntilStopped, name);
        thread.setDaemon(true);
    }

    /** Hands over what is in the folder now, on the calling thread, and then goes on in the background. */
    void start() throws IOException {
        consumer.accept(watch.poll());
        thread.start();
    }

    /** Lets a change that is under way finish; an interrupt could leave a bundle half updated. */
    void stop() throws InterruptedException {
        stopped.countDown();
        thread.join(STOP_TIMEOUT_MS);
    }

    private void pollUntilStopped() {
        String lastProblem = "";
        try {
            while (!stopped.await(INTERVAL_MS, MILLISECONDS)) {
                String problem = pollOnce();
                if (!problem.isEmpty() && !problem.equals(lastProblem)) {
                    LOG.error("Cannot follow changes: {}", problem);
                }
                lastProblem = problem;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns what went wrong, or the empty string. */
    private String pollOnce() {
        try {
            Changes changes = watch.poll();
            if (!changes.isEmpty()) {
                consumer.accept(changes);
            }
            return "";
        } catch (IOException | RuntimeException e) {
            return GatewayException.explain(e);
        }
    }
}
