package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.BundleInspector;
import dev.cantus.cli.deploy.Deployment.Probation;
import dev.cantus.cli.watchdog.LastRun;
import dev.cantus.supervision.BundleState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches an update after it has counted: it may fail once its bus comes, or keep killing the gateway. */
final class ProbationReview {
    private static final int MAX_DEATHS = 3;

    /** An update is cleared of suspicion once the gateway has run with it for so long at a stretch. */
    private static final Duration PROBATION = Duration.ofHours(1);

    private static final Logger LOG = LoggerFactory.getLogger(ProbationReview.class);

    private record Since(int update, long ns) {}

    private final DeploymentStore store;
    private final Function<String, BundleState> states;
    private final Predicate<String> isShipped;
    private final Map<String, Since> watched = new HashMap<>();

    ProbationReview(DeploymentStore store, Function<String, BundleState> states, Predicate<String> isShipped) {
        this.store = store;
        this.states = states;
        this.isShipped = isShipped;
    }

    /** Looks at the record before anything is started.  */
    void atStart(LastRun lastRun) {
        store.commit(() -> {
            if (lastRun.died()) {
                countDeath(lastRun);
            }
            for (Deployment known : store.all()) {
                // Cantus may have been upgraded under a bundle that stands in for one of its own.
                if (isShipped.test(known.name())) {
                    store.change(
                            known.name(), same -> same.with(same.probation().unproven(true)));
                }
            }
        });
    }

    /** Returns the bundles that have failed or not started before they ever ran, and that have a version to go back to. */
    List<String> review(long nowNs, Predicate<String> isBeingUpdated) {
        List<String> failed = new ArrayList<>();
        for (Deployment known : store.all()) {
            Probation probation = known.probation();
            if (probation.equals(Probation.OVER) || known.current() == null || isBeingUpdated.test(known.name())) {
                watched.remove(known.name());
                continue;
            }
            Since since = watched.merge(
                    known.name(),
                    new Since(probation.update(), nowNs),
                    (old, now) -> old.update == now.update ? old : now);
            BundleState state = probation.unproven() ? states.apply(known.name()) : BundleState.RUNNING;
            if ((state.hasFailed() || state.equals(BundleInspector.NOT_ACTIVE)) && hasVersionBefore(known)) {
                failed.add(known.name());
            }
            Probation next = nowNs - since.ns >= PROBATION.toNanos()
                    ? Probation.OVER
                    : probation.unproven(state.kind() != BundleState.Kind.RUNNING);
            store.commit(() ->
                    store.change(known.name(), same -> same.probation().equals(probation) ? same.with(next) : same));
        }
        return failed;
    }

    /**
     * The latest update is to blame. A bundle with no version before can only be left out. That is too much for a process that
     * was killed from outside, so it takes deaths whose cause the gateway has seen.
     */
    private void countDeath(LastRun lastRun) {
        List<Deployment> suspects = store.all().stream()
                .filter(known -> known.probation().update() > 0
                        && (lastRun.end() == LastRun.End.FAILED || hasVersionBefore(known)))
                .toList();
        int latest = suspects.stream()
                .mapToInt(known -> known.probation().update())
                .max()
                .orElse(0);
        for (Deployment known : suspects) {
            Probation probation = known.probation();
            if (probation.update() != latest || known.current() == null) {
                continue;
            }
            if (probation.deaths() + 1 < MAX_DEATHS) {
                store.change(
                        known.name(),
                        same -> same.with(new Probation(latest, probation.unproven(), probation.deaths() + 1)));
            } else {
                undo(
                        known.name(),
                        known.current(),
                        "the gateway has died " + MAX_DEATHS + " times with it, last because " + lastRun.cause());
            }
        }
    }

    private void undo(String name, StoredJar jar, String cause) {
        String why = Updater.rolledBack(jar, cause);
        store.change(name, known -> known.rolledBack().rejecting(why));
        LOG.error("{}: {}", name, why);
    }

    private boolean hasVersionBefore(Deployment known) {
        return known.before().isPresent() || isShipped.test(known.name());
    }
}
