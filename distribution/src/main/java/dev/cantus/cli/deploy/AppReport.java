package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.BundleInspector;
import dev.cantus.cli.bundles.BundleInstaller;
import dev.cantus.cli.bundles.BundleJar;
import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.Deployments;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says how the deployed bundles are doing, as the list of applications and as problems. */
final class AppReport implements ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(AppReport.class);

    private final DeploymentStore store;
    private final BundleInstaller installer;
    private final BundleInspector inspector;
    private final ShippedBundles shipped;
    private final UpdateQueue queue;
    private final Updater updater;
    private List<Problem> logged = List.of();

    AppReport(
            DeploymentStore store,
            BundleInstaller installer,
            BundleInspector inspector,
            ShippedBundles shipped,
            UpdateQueue queue,
            Updater updater) {
        this.updater = updater;
        this.store = store;
        this.installer = installer;
        this.inspector = inspector;
        this.shipped = shipped;
        this.queue = queue;
    }

    /** While an update is under way, the record says what a crash would leave, and that is not shown. */
    List<Deployments.App> apps() {
        return store.all().stream()
                .map(known -> queue.concerns(known.name())
                        ? new Deployments.App(known.name(), versionOf(known), "waiting", "it is being updated")
                        : app(known))
                .toList();
    }

    Deployments.App app(Deployment known) {
        BundleState state = stateOf(known);
        String label = state.hasFailed() ? "failed" : state.kind() == BundleState.Kind.RUNNING ? "running" : "waiting";
        return new Deployments.App(
                known.name(),
                versionOf(known),
                label,
                Stream.of(state.reason(), known.rejection())
                        .filter(text -> !text.isEmpty())
                        .distinct()
                        .collect(Collectors.joining("; ")));
    }

    @Override
    public List<Problem> problems() {
        Stream<Problem> ofShipped = shipped.all().stream()
                .map(BundleJar::symbolicName)
                .filter(name -> store.find(name).isEmpty() && !queue.concerns(name))
                .flatMap(name ->
                        problemOf(name, settled(inspector.stateOf(name)), "read the log, and restart the gateway")
                                .filter(Problem::isDown)
                                .stream());
        return Stream.concat(ofShipped, store.all().stream().flatMap(this::problemsOf))
                .toList();
    }

    /** Logs each deployed bundle that has gone down since the last call. */
    void logNews() {
        List<Problem> down = store.all().stream()
                .filter(known -> known.current() != null)
                .flatMap(this::problemsOf)
                .filter(Problem::isDown)
                .toList();
        down.stream()
                .filter(problem -> !logged.contains(problem))
                .forEach(problem -> LOG.warn("{} is down: {}", problem.source(), problem.cause()));
        logged = down;
    }

    private Stream<Problem> problemsOf(Deployment known) {
        if (queue.concerns(known.name())) {
            return Stream.of(inspector.stateOf(known.name()))
                    .filter(BundleState::hasFailed)
                    .flatMap(state -> problemOf(known.name(), state, "wait for the update to end").stream());
        }
        BundleState state = stateOf(known);
        return Stream.concat(
                problemOf(known.name(), state, "deploy a jar without that fault, or remove the bundle").stream(),
                Stream.of(known.rejection())
                        .filter(why -> !why.isEmpty() && !why.equals(state.reason()))
                        .map(why -> Problem.warning(
                                        why, "deploy a mended version, or the running one again to clear this")
                                .about(known.name())));
    }

    /** Whoever has set a bundle aside lists that problem. */
    private static Optional<Problem> problemOf(String name, BundleState state, String remedy) {
        Problem problem = switch (state.kind()) {
            case RUNNING, STARTING, SET_ASIDE -> null;
            case WAITING -> Problem.warning(state.reason(), "provide that, and it starts by itself");
            case STOPPED -> Problem.down(state.reason(), "run 'ctl start " + name + "', or restart the gateway");
            case FAILED -> Problem.down(state.reason(), remedy);
        };
        return Optional.ofNullable(problem).map(found -> found.about(name));
    }

    /** Cantus's own bundles have components for all that might be configured, so some of those always wait. */
    private BundleState stateOf(Deployment known) {
        Optional<String> obstacle = updater.obstacleAtStart(known);
        if (obstacle.isPresent()) {
            return BundleState.failed(obstacle.get());
        } else if (installer.jarOf(known.name()).isEmpty()) {
            return BundleState.failed(known.rejection().isEmpty() ? "it is not installed" : known.rejection());
        }
        BundleState state = settled(inspector.stateOf(known.name()));
        return shipped.has(known.name()) && state.kind() == BundleState.Kind.WAITING ? BundleState.RUNNING : state;
    }

    /** With no update under way, nothing is going to start a bundle that is not active. */
    private static BundleState settled(BundleState state) {
        return state.equals(BundleInspector.NOT_ACTIVE)
                ? BundleState.failed("it is not active; 'ctl start' says why")
                : state;
    }

    private String versionOf(Deployment known) {
        return installer
                .jarOf(known.name())
                .map(BundleJar::version)
                .or(() -> Optional.ofNullable(known.current()).or(known::wanted).map(StoredJar::version))
                .orElse("");
    }
}
