package dev.cantus.cli.home;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cantus.cli.home.FolderWatch.Changes;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands a folder's changes to a consumer at each look, even if there are none. Each folder has a thread, so a slow bundle does not hold up {@code etc/}. */
public final class FolderPoller implements ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(FolderPoller.class);
    private static final long INTERVAL_MS = 200;
    private static final long STOP_TIMEOUT_MS = 2_000;

    private final FolderWatch watch;
    private final Consumer<Changes> consumer;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Thread thread;
    private volatile String lastProblem = "";

    public FolderPoller(String name, FolderWatch watch, Consumer<Changes> consumer) {
        this.watch = watch;
        this.consumer = consumer;
        thread = new Thread(this::pollUntilStopped, name);
        thread.setDaemon(true);
    }

    public void start() {
        thread.start();
    }

    @Override
    public List<Problem> problems() {
        String problem = lastProblem;
        return problem.isEmpty()
                ? List.of()
                : List.of(Problem.warning(
                        "changes to files are not followed: " + problem,
                        "put the folder back, or mend its permissions"));
    }

    /** Lets a change that is under way finish; an interrupt could leave a bundle half updated. */
    public void stop() throws InterruptedException {
        stopped.countDown();
        thread.join(STOP_TIMEOUT_MS);
    }

    private void pollUntilStopped() {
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
            consumer.accept(watch.poll());
            return "";
        } catch (IOException | RuntimeException e) {
            return GatewayException.explain(e);
        }
    }
}
