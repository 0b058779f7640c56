package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.BundleInspector;
import dev.cantus.cli.bundles.BundleInstaller;
import dev.cantus.cli.bundles.BundleJar;
import dev.cantus.cli.bundles.Causes;
import dev.cantus.cli.bundles.LifecycleCalls;
import dev.cantus.cli.bundles.Services;
import dev.cantus.cli.home.FolderWatch;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.watchdog.LastRun;
import dev.cantus.supervision.Deployments;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.text.Spelling;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;

/** Takes what the folder, the features and the operator ask for, and puts each change in the queue of updates. */
public final class Deployer implements Deployments {
    private static final long REVIEW_NS = 1_000_000_000L;

    private final BundleInstaller installer;
    private final BundleInspector inspector;
    private final LifecycleCalls calls;
    private final TrustStore trust;
    private final JarStore jars;
    private final DeploymentStore store;
    private final DeployFolder folder;
    private final ShippedBundles shipped = new ShippedBundles();
    private final UpdateQueue queue = new UpdateQueue();
    private final Updater updater;
    private final AppReport report;
    private final ProbationReview probations;
    private final AtomicBoolean bundlesChanged = new AtomicBoolean();
    private volatile @Nullable Future<App> lastRequest;
    private long reviewedNs = System.nanoTime();

    /** The state is the folder for what must outlast a restart. */
    public Deployer(
            BundleContext context, LifecycleCalls calls, Path state, TrustStore trust, Supplier<GatewayConf> conf) {
        Services services = new Services(context);
        this.calls = calls;
        this.trust = trust;
        this.installer = new BundleInstaller(context, calls);
        this.inspector =
                new BundleInspector(installer, calls, services, () -> conf.get().startTimeout());
        this.jars = new JarStore(jarsIn(state));
        this.store = new DeploymentStore(state, jars);
        this.folder = new DeployFolder(store, jars);
        this.updater = new Updater(store, jars, shipped, trust, inspector, changes -> {
            bundlesChanged.set(true);
            return new Transaction(installer, inspector, services, conf.get(), changes);
        });
        this.report = new AppReport(store, installer, inspector, shipped, queue, updater);
        this.probations = new ProbationReview(store, inspector::stateOf, shipped::has);
    }

    public static Path jarsIn(Path state) {
        return state.resolve("bundles");
    }

    /** Returns the stored jars that the gateway would start with, by name. It reads a copy of the record, in the scratch folder. */
    public static Map<String, Path> currentJarsIn(Path state, Path scratch) throws IOException {
        if (Files.exists(state.resolve(DeploymentStore.FILE))) {
            Files.copy(
                    state.resolve(DeploymentStore.FILE),
                    Files.createDirectories(scratch).resolve(DeploymentStore.FILE));
        }
        JarStore stored = new JarStore(jarsIn(state));
        Map<String, Path> current = new LinkedHashMap<>();
        for (Deployment known : new DeploymentStore(scratch, stored).all()) {
            Optional.ofNullable(known.current()).ifPresent(jar -> current.put(known.name(), stored.pathOf(jar.hash())));
        }
        return current;
    }

    /** Installs the jars of the features, and starts the log and Config Admin. */
    public void startFoundation(List<Path> files) throws BundleException {
        shipped.set(files);
        shipped.all().forEach(installer::installShipped);
        installer.startFoundation();
    }

    /** Starts all else, with the versions that ran before and what has changed in the folder since. */
    public void start(List<Path> files, LastRun lastRun) throws InterruptedException {
        Set<String> names = folder.takeAtStart(files);
        probations.atStart(lastRun);
        Set<String> all = new HashSet<>(installer.names());
        all.addAll(names);
        await(queue.submit(all, () -> {
            updater.follow(names, Set.of(), all);
            return true;
        }));
    }

    /** Takes the changes of the folder. It is called several times a second, also with none. */
    public void follow(FolderWatch.Changes changes) {
        boolean due = System.nanoTime() - reviewedNs > REVIEW_NS;
        DeployFolder.Offered offered = folder.take(changes, due);
        if (!offered.names().isEmpty()) {
            submit(offered.names(), () -> updater.follow(offered.names(), offered.rewritten(), Set.of()));
        }
        if (due) {
            reviewedNs = System.nanoTime();
            review();
        }
    }

    /** Makes these the jars of the features. The bundles that stay are not touched. */
    public void ship(List<Path> files) {
        Set<String> changed = shipped.set(files);
        changed.removeIf(name -> store.get(name).current() != null);
        if (!changed.isEmpty()) {
            Map<String, Transaction.Change> changes = new LinkedHashMap<>();
            changed.forEach(name -> changes.put(name, Transaction.Change.outright(shipped.source(name))));
            submit(changed, () -> updater.update(Map.of(), changes, Set.of()));
        }
    }

    public List<ProblemSource> problemSources() {
        return List.of(report, folder, store);
    }

    public void close() throws InterruptedException {
        queue.close();
        store.finish();
    }

    @Override
    public List<App> apps() {
        return report.apps();
    }

    @Override
    public App deploy(InputStream jar) throws InterruptedException {
        JarStore.Added added;
        try {
            added = jars.add(jar);
        } catch (JarStore.NotStoredException e) {
            throw new IllegalStateException(e.getMessage(), e);
        } catch (IOException e) {
            throw new IllegalArgumentException(Causes.of(e), e);
        }
        String name = added.symbolicName();
        return request(List.of(name), () -> {
            try {
                String failure = updater.update(
                                Map.of(name, new Updater.Candidate(added.jar(), true)), Map.of(), Set.of())
                        .get(name);
                if (failure != null) {
                    throw new IllegalStateException(name + ": " + failure);
                }
            } finally {
                jars.release(added.jar());
                store.deleteUnusedJars();
            }
        });
    }

    @Override
    public App rollBack(List<String> names) throws InterruptedException {
        names.forEach(this::requireDeployed);
        return request(names, () -> updater.rollBack(new LinkedHashSet<>(names)));
    }

    @Override
    public void undeploy(String name) throws InterruptedException {
        requireDeployed(name);
        await(queue.submit(installer.withDependents(Set.of(name)), () -> {
            store.get(name).offers().stream()
                    .filter(offer -> !offer.isUploaded())
                    .findFirst()
                    .ifPresent(offer -> {
                        throw new IllegalStateException(
                                name + " has a jar in the folder; delete deploy/" + offer.file() + " first");
                    });
            store.commit(() -> store.change(name, known -> known.without(Deployment.Offer.UPLOADED)));
            updater.follow(Set.of(name), Set.of(), Set.of());
            return true;
        }));
    }

    @Override
    public App lastOutcome() throws InterruptedException {
        Future<App> last = lastRequest;
        if (last == null) {
            throw new IllegalStateException("nothing has been deployed or rolled back since the gateway started");
        }
        return await(last);
    }

    @Override
    public Optional<Path> jarOf(String name) {
        return installer.jarOf(name).map(BundleJar::file);
    }

    @Override
    public boolean hasTrustStore() {
        return trust.isConfigured();
    }

    @Override
    public void requireTrusted(Path jar) {
        if (shipped.all().stream().noneMatch(own -> own.file().equals(jar))) {
            trust.objectionTo(jar).ifPresent(why -> {
                throw new IllegalStateException(jar + " is refused: " + why);
            });
        }
    }

    private void review() {
        calls.clearAway();
        probations
                .review(System.nanoTime(), queue::concerns)
                .forEach(name -> submit(Set.of(name), () -> updater.undoIfFailed(name)));
        if (installer.names().stream().noneMatch(queue::concerns) && bundlesChanged.getAndSet(false)) {
            Set<String> resolved =
                    installer.unresolved().stream().filter(installer::resolve).collect(Collectors.toSet());
            if (!resolved.isEmpty()) {
                submit(resolved, () -> updater.update(Map.of(), Map.of(), resolved));
            }
        }
        report.logNews();
    }

    private interface Work {
        void run() throws InterruptedException;
    }

    private void submit(Set<String> names, Work work) {
        var unused = queue.submit(installer.withDependents(names), () -> {
            work.run();
            return true;
        });
    }

    private App request(List<String> names, Work work) throws InterruptedException {
        Future<App> outcome = queue.submit(installer.withDependents(names), () -> {
            work.run();
            return report.app(store.get(names.get(0)));
        });
        lastRequest = outcome;
        return await(outcome);
    }

    private void requireDeployed(String name) {
        if (store.find(name).isEmpty()) {
            throw new IllegalArgumentException(Spelling.unknown(
                    "deployed bundle",
                    name,
                    store.all().stream().map(Deployment::name).toList()));
        }
    }

    private static <T> T await(Future<T> outcome) throws InterruptedException {
        try {
            return outcome.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e.getCause());
        } catch (CancellationException e) {
            throw new IllegalStateException("the gateway is stopping", e);
        }
    }
}
