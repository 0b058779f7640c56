package dev.cantus.cli.bundles;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.supervision.UpdateParticipant;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts and stops bundles, each time on a new thread, so that the caller can walk away from code that blocks. A bundle
 * that will not stop even when it is interrupted is abandoned: it is cut off from the bus, and another takes its place.
 */
public final class LifecycleCalls implements ProblemSource {
    public static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private static final Duration AFTER_INTERRUPT = Duration.ofSeconds(1);
    private static final Logger LOG = LoggerFactory.getLogger(LifecycleCalls.class);

    private interface Action {
        void run() throws BundleException;
    }

    private record Start(Thread thread, long sinceNs) {}

    private record Blocked(Thread thread, Problem problem) {}

    private final Services services;
    private final Map<Bundle, Start> starts = new ConcurrentHashMap<>();
    private final Map<Bundle, String> failures = new ConcurrentHashMap<>();
    private final Map<Bundle, Blocked> abandoned = new ConcurrentHashMap<>();

    public LifecycleCalls(BundleContext context) {
        this.services = new Services(context);
    }

    /** Begins to start a bundle, unless that has begun already. */
    void start(Bundle bundle) {
        if (!starts.containsKey(bundle)) {
            failures.remove(bundle);
            Thread thread = thread("cantus-start-", bundle, () -> runStart(bundle));
            starts.put(bundle, new Start(thread, System.nanoTime()));
            thread.start();
        }
    }

    /** Waits until a start has ended, or has lasted so long. */
    void awaitStart(Bundle bundle, Duration limit) throws InterruptedException {
        Start start = starts.get(bundle);
        if (start != null) {
            TimeUnit.NANOSECONDS.timedJoin(start.thread, limit.toNanos() - (System.nanoTime() - start.sinceNs));
        }
    }

    /** Returns how a start stands that has not ended. */
    Optional<BundleState> stateOfStart(Bundle bundle, Duration limit) {
        return Optional.ofNullable(starts.get(bundle))
                .map(start -> System.nanoTime() - start.sinceNs < limit.toNanos()
                        ? BundleState.starting("it is starting")
                        : BundleState.failed("it has not started within " + Units.time(limit.toNanos())
                                + ", and blocks in " + Causes.placeIn(start.thread.getStackTrace())));
    }

    Optional<String> failureOf(Bundle bundle) {
        return Optional.ofNullable(failures.get(bundle));
    }

    /** Stops a bundle until it is started again, or abandons it. */
    public void stop(Bundle bundle, Duration limit) throws InterruptedException {
        failures.remove(bundle);
        Start start = starts.get(bundle);
        if (isAbandoned(bundle) || (start != null && !interrupt(bundle, start.thread))) {
            return;
        }
        if (bundle.getState() < Bundle.STARTING) {
            return;
        }
        Thread thread = thread("cantus-stop-", bundle, () -> bundle.stop(Bundle.STOP_TRANSIENT));
        thread.start();
        thread.join(limit.toMillis());
        if (thread.isAlive()) {
            LOG.error(
                    "{} has not stopped within {}, and blocks in {}",
                    bundle.getSymbolicName(),
                    Units.time(limit.toNanos()),
                    Causes.placeIn(thread.getStackTrace()));
            interrupt(bundle, thread);
        }
    }

    /** Gives up every start that has not ended, since the gateway is stopping. */
    public void interruptStarts() throws InterruptedException {
        for (var start : starts.entrySet()) {
            start.getValue().thread.join(AFTER_INTERRUPT.toMillis());
            interrupt(start.getKey(), start.getValue().thread);
        }
    }

    public boolean isAbandoned(Bundle bundle) {
        return abandoned.containsKey(bundle);
    }

    public boolean hasAbandoned() {
        return !abandoned.isEmpty();
    }

    /** Uninstalls the abandoned bundles whose code has returned after all. */
    public void clearAway() {
        abandoned.forEach((bundle, blocked) -> {
            if (!blocked.thread.isAlive()) {
                Thread thread = thread("cantus-stop-", bundle, () -> {
                    bundle.uninstall();
                    abandoned.remove(bundle);
                });
                abandoned.put(bundle, new Blocked(thread, blocked.problem));
                thread.start();
            }
        });
    }

    @Override
    public List<Problem> problems() {
        return abandoned.values().stream().map(Blocked::problem).toList();
    }

    /** Returns whether the thread has ended. */
    private boolean interrupt(Bundle bundle, Thread thread) throws InterruptedException {
        thread.interrupt();
        thread.join(AFTER_INTERRUPT.toMillis());
        if (!thread.isAlive()) {
            return true;
        }
        Problem problem = Problem.warning(
                        "version " + bundle.getVersion() + " is abandoned, since it blocks in "
                                + Causes.placeIn(thread.getStackTrace()) + " and ignores an interrupt",
                        "it no longer reaches the bus, but its thread stays until you restart the gateway")
                .about(String.valueOf(bundle.getSymbolicName()));
        abandoned.put(bundle, new Blocked(thread, problem));
        starts.remove(bundle);
        services.all(UpdateParticipant.class).forEach(participant -> participant.abandon(bundle.getBundleId()));
        LOG.error("{}: {}", problem.source(), problem.text());
        return false;
    }

    private void runStart(Bundle bundle) {
        try {
            bundle.start();
        } catch (BundleException | RuntimeException | Error e) {
            failures.put(bundle, Causes.of(e));
            // Where the bundle's own code threw, its author needs the stack trace.
            boolean thrown =
                    e instanceof BundleException refusal && refusal.getType() == BundleException.ACTIVATOR_ERROR;
            LOG.error("Cannot start " + bundle.getSymbolicName() + ": " + Causes.of(e), thrown ? e.getCause() : null);
        } finally {
            starts.remove(bundle);
        }
    }

    /** It inherits nothing, and what a bundle leaves in it ends with it. */
    private static Thread thread(String prefix, Bundle bundle, Action action) {
        Runnable work = () -> {
            try {
                action.run();
            } catch (BundleException | RuntimeException | Error e) {
                LOG.warn("{} did not stop cleanly: {}", bundle.getSymbolicName(), GatewayException.explain(e));
            }
        };
        Thread thread = new Thread(null, work, prefix + bundle.getSymbolicName(), 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(ClassLoader.getPlatformClassLoader());
        return thread;
    }
}
