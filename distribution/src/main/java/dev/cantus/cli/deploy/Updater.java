package dev.cantus.cli.deploy;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.bundles.BundleInspector;
import dev.cantus.cli.bundles.BundleInstaller.Source;
import dev.cantus.cli.bundles.BundleJar;
import dev.cantus.cli.bundles.StartOrder;
import dev.cantus.cli.deploy.Deployment.Offer;
import dev.cantus.cli.deploy.Deployment.Probation;
import dev.cantus.cli.deploy.Transaction.Change;
import dev.cantus.supervision.BundleState;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries out changes of deployments, and keeps the stored record so that a crash at any moment leaves a version to start
 * with. The caller has its turn in the {@link UpdateQueue} for all the bundles concerned.
 */
final class Updater {
    private static final Logger LOG = LoggerFactory.getLogger(Updater.class);

    /** A jar that is to be tried, and whether it came through {@code ctl} or the web. */
    record Candidate(StoredJar jar, boolean uploaded) {}

    private final DeploymentStore store;
    private final JarStore jars;
    private final Map<StoredJar, String> obstacles = new ConcurrentHashMap<>();
    private final ShippedBundles shipped;
    private final TrustStore trust;
    private final BundleInspector inspector;
    private final Function<Map<String, Change>, Transaction> transactions;

    Updater(
            DeploymentStore store,
            JarStore jars,
            ShippedBundles shipped,
            TrustStore trust,
            BundleInspector inspector,
            Function<Map<String, Change>, Transaction> transactions) {
        this.store = store;
        this.jars = jars;
        this.shipped = shipped;
        this.trust = trust;
        this.inspector = inspector;
        this.transactions = transactions;
    }

    /**
     * Brings bundles in line with their newest offers.
     *
     * @param rewritten those whose file has been written again, which are tried even if it is the same
     * @param atStart the bundles that the gateway has yet to start, since it is starting itself
     */
    void follow(Set<String> names, Set<String> rewritten, Set<String> atStart) throws InterruptedException {
        Map<String, Candidate> candidates = new LinkedHashMap<>();
        Map<String, Change> others = new LinkedHashMap<>();
        store.commit(() -> {
            for (String name : names) {
                Deployment known = store.get(name);
                StoredJar wanted = known.wanted().orElse(null);
                if (wanted == null) {
                    store.change(name, unused -> Deployment.of(name));
                    others.put(name, Change.outright(shipped.source(name)));
                    LOG.info("Removed {}", name);
                } else if (rewritten.contains(name)
                        || !(wanted.hash().equals(known.tried()) || wanted.equals(known.current()))) {
                    candidates.put(name, new Candidate(wanted, false));
                } else if (!wanted.hash().equals(known.tried())) {
                    store.change(name, same -> same.havingTried(wanted).rejecting(""));
                }
            }
        });
        if (!atStart.isEmpty()) {
            store.all().forEach(known -> {
                Optional<Source> source = sourceAtStart(known);
                if (!source.equals(shipped.source(known.name()))) {
                    others.put(known.name(), Change.outright(source));
                }
            });
        }
        update(candidates, others, atStart);
    }

    /** Tries new versions along with other changes, and returns why each that did not stay has failed. */
    Map<String, String> update(Map<String, Candidate> candidates, Map<String, Change> others, Set<String> alsoStart)
            throws InterruptedException {
        Map<String, Change> changes = new LinkedHashMap<>(others);
        Map<String, String> failures = new LinkedHashMap<>();
        Set<String> good =
                candidates.keySet().stream().filter(this::isWorthKeeping).collect(Collectors.toSet());
        candidates.forEach((name, candidate) -> trust.objectionTo(jars.pathOf(candidate.jar.hash()))
                .ifPresentOrElse(
                        objection ->
                                failures.put(name, "version " + candidate.jar.version() + " was refused: " + objection),
                        () -> changes.put(name, change(name, candidate))));
        // What a crash from here on leaves: the version before where there is one, and otherwise the new one.
        store.commit(() -> candidates.forEach((name, candidate) -> {
            if (failures.containsKey(name) || requireNonNull(changes.get(name)).onTrial()) {
                reject(
                        name,
                        candidate,
                        failures.getOrDefault(
                                name, rolledBack(candidate.jar, "the gateway stopped in the middle of the update")));
            } else {
                accept(name, candidate, false, new Probation(store.nextUpdate(), true, 0));
            }
        }));
        candidates.forEach((name, candidate) -> {
            if (!failures.containsKey(name)) {
                LOG.info("Starting {} {}", name, candidate.jar.version());
            }
        });
        transactions
                .apply(changes)
                .run(alsoStart)
                .forEach((name, cause) ->
                        failures.put(name, rolledBack(requireNonNull(candidates.get(name)).jar, cause)));
        store.commit(() -> {
            int update = store.nextUpdate();
            candidates.forEach((name, candidate) -> {
                String failure = failures.get(name);
                if (failure != null) {
                    reject(name, candidate, failure);
                } else if (requireNonNull(changes.get(name)).onTrial()) {
                    accept(
                            name,
                            candidate,
                            good.contains(name),
                            new Probation(update, inspector.stateOf(name).kind() != BundleState.Kind.RUNNING, 0));
                }
            });
        });
        candidates.forEach((name, candidate) -> {
            if (failures.containsKey(name)) {
                LOG.error("{}: {}", name, failures.get(name));
            } else if (!inspector.stateOf(name).hasFailed()) {
                LOG.info("Deployed {} {}", name, candidate.jar.version());
            }
        });
        return failures;
    }

    /** Takes bundles back to their versions before, together, or throws IllegalStateException with why not. */
    void rollBack(Set<String> names) throws InterruptedException {
        Map<String, Change> changes = new LinkedHashMap<>();
        for (String name : names) {
            Deployment known = store.get(name);
            if (known.current() == null || (known.before().isEmpty() && !shipped.has(name))) {
                throw new IllegalStateException(name + " has no version to go back to");
            }
            known.before().flatMap(this::obstacleTo).ifPresent(why -> {
                throw notRolledBack(name, why);
            });
            known.before().ifPresent(obstacles::remove);
            changes.put(name, new Change(sourceOf(known.rolledBack()), sourceOf(known), true, shipped.has(name)));
        }
        Map<String, String> failures = transactions.apply(changes).run(Set.of());
        store.commit(() -> names.stream()
                .filter(name -> !failures.containsKey(name))
                .forEach(name -> {
                    store.change(name, Deployment::rolledBack);
                    LOG.info("Rolled back {}", name);
                }));
        failures.forEach((name, why) -> {
            throw notRolledBack(name, why + "; to roll back bundles that need each other, name them all");
        });
    }

    /** Undoes an update that had only waited so far, if it has failed now. */
    void undoIfFailed(String name) throws InterruptedException {
        if (inspector.stateOf(name).equals(BundleInspector.NOT_ACTIVE)) {
            // An operator has tried to start it, and only a start of the launcher's own tells the cause.
            transactions.apply(Map.of()).run(Set.of(name));
        }
        Deployment known = store.get(name);
        BundleState state = inspector.stateOf(name);
        if (state.hasFailed() && known.current() != null && known.probation().unproven()) {
            String rejection = rolledBack(known.current(), state.reason());
            store.commit(() -> store.change(name, failed -> failed.rolledBack().rejecting(rejection)));
            LOG.error("{}: {}", name, rejection);
            transactions
                    .apply(Map.of(name, Change.outright(sourceOf(store.get(name)))))
                    .run(Set.of());
        }
    }

    /** Returns why a bundle's current version was not installed when the gateway started, if it was not. */
    Optional<String> obstacleAtStart(Deployment known) {
        return Optional.ofNullable(known.current()).map(obstacles::get);
    }

    private IllegalStateException notRolledBack(String name, String why) {
        return new IllegalStateException(name + " stays as it is, since the version before cannot run: " + why);
    }

    /** A version is not if it has failed, or was deployed while its bundle was stopped and so has never been tried. */
    private boolean isWorthKeeping(String name) {
        BundleState state = inspector.stateOf(name);
        return !state.hasFailed()
                && !(state.equals(BundleInspector.STOPPED)
                        && store.get(name).probation().unproven());
    }

    /** An obstacle may pass, as when the trust store is mended, so it changes nothing that is stored. */
    private Optional<Source> sourceAtStart(Deployment known) {
        StoredJar jar = known.current();
        if (jar != null) {
            obstacleTo(jar)
                    .ifPresent(why -> obstacles.put(jar, "version " + jar.version() + " is not installed: " + why));
        }
        return sourceOf(known);
    }

    /** Returns why a stored jar cannot be installed, if it cannot. */
    private Optional<String> obstacleTo(StoredJar jar) {
        return jars.isIntact(jar.hash())
                ? trust.objectionTo(jars.pathOf(jar.hash()))
                : Optional.of("the gateway's copy of its jar is damaged");
    }

    static String rolledBack(StoredJar jar, String cause) {
        return "version " + jar.version() + " was rolled back: " + cause;
    }

    /** A first version from the folder has nothing to give way to, so it stays whatever it does, as long as its file does. */
    private Change change(String name, Candidate candidate) {
        Optional<Source> before = source(name, store.get(name).current());
        obstacles.remove(candidate.jar);
        return new Change(
                source(name, candidate.jar), before, before.isPresent() || candidate.uploaded, shipped.has(name));
    }

    private void accept(String name, Candidate candidate, boolean beforeIsGood, Probation probation) {
        store.change(
                name,
                known -> (candidate.uploaded ? known.offering(new Offer(Offer.UPLOADED, candidate.jar)) : known)
                        .updatedTo(candidate.jar, beforeIsGood, probation)
                        .havingTried(candidate.jar));
    }

    private void reject(String name, Candidate candidate, String why) {
        store.change(name, known -> (candidate.uploaded ? known : known.havingTried(candidate.jar)).rejecting(why));
    }

    private Optional<Source> sourceOf(Deployment known) {
        return source(known.name(), known.current());
    }

    private Optional<Source> source(String name, @Nullable StoredJar jar) {
        return jar == null || obstacles.containsKey(jar)
                ? shipped.source(name)
                : Optional.of(new Source(
                        new BundleJar(jars.pathOf(jar.hash()), name, jar.version()),
                        shipped.has(name) ? StartOrder.ofShipped(name) : StartOrder.DEPLOYED));
    }
}
