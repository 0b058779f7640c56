package dev.cantus.cli.bundles;

import dev.cantus.cli.home.GatewayException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;

/**
 * Keeps one bundle for each symbolic name. Several threads may use it, for bundles that do not depend on each other.
 *
 * <p>It stops and starts all that a change affects itself. Left to the framework, that would happen under a lock which
 * every other change needs, and one bundle that blocks would hold it for good.
 */
public final class BundleInstaller {
    private static final Duration REFRESH_TIMEOUT = Duration.ofSeconds(30);

    /** So long may a deployed bundle keep the next from starting. */
    private static final Duration HEAD_START = Duration.ofSeconds(1);

    /** A jar, and its place in the start order. */
    public record Source(BundleJar jar, StartOrder order) {}

    private final BundleContext context;
    private final FrameworkWiring wiring;
    private final LifecycleCalls calls;
    private final Map<String, Source> sources = new ConcurrentHashMap<>();
    private final Map<String, String> failures = new ConcurrentHashMap<>();
    private final Set<Bundle> neverStarted = ConcurrentHashMap.newKeySet();
    private final AtomicLong installations = new AtomicLong();

    public BundleInstaller(BundleContext context, LifecycleCalls calls) {
        this.context = context;
        this.wiring = context.getBundle().adapt(FrameworkWiring.class);
        this.calls = calls;
        context.registerService(ResolverHookFactory.class, triggers -> new CurrentRevisions(calls), null);
        // Only an abandoned bundle may share its name and version with another.
        context.registerService(
                CollisionHook.class, (operation, target, others) -> others.removeIf(calls::isAbandoned), null);
    }

    /** Installs a bundle of the features without starting it. */
    public void installShipped(BundleJar jar) {
        try {
            put(new Source(jar, StartOrder.ofShipped(jar.symbolicName())));
        } catch (IOException | BundleException e) {
            throw new GatewayException("cannot install " + jar.file(), e);
        }
    }

    /** Starts what the log itself depends on, so a failure here is thrown and not logged. */
    public void startFoundation() throws BundleException {
        for (Bundle bundle : bundles()) {
            if (StartOrder.levelOf(bundle) == StartOrder.FOUNDATION.level) {
                neverStarted.remove(bundle);
                bundle.start();
            }
        }
    }

    /** Gives each name its jar or removes its bundle, and rewires those that depend on it. It starts nothing. */
    public void replace(Map<String, Optional<Source>> next) throws InterruptedException {
        List<Bundle> affected = inStartOrder(withDependents(next.keySet()));
        for (int i = affected.size() - 1; i >= 0; i--) {
            calls.stop(affected.get(i), LifecycleCalls.STOP_TIMEOUT);
        }
        Map<String, Optional<Source>> changes = new LinkedHashMap<>(next);
        affected.stream()
                .filter(calls::isAbandoned)
                .map(BundleInstaller::nameOf)
                .forEach(name -> changes.putIfAbsent(name, Optional.ofNullable(sources.get(name))));
        changes.forEach(this::change);
        refresh(affected);
    }

    /** Starts those of these bundles that should run, and waits for each until it has started or has taken too long. */
    public void start(Set<String> names, Duration limit) throws InterruptedException {
        List<Bundle> due = inStartOrder(names).stream()
                .filter(bundle -> bundle.getState() < Bundle.STARTING && shouldRun(bundle))
                .toList();
        for (Bundle bundle : due) {
            calls.start(bundle);
            calls.awaitStart(bundle, StartOrder.levelOf(bundle) == StartOrder.DEPLOYED.level ? HEAD_START : limit);
            neverStarted.remove(bundle);
        }
        for (Bundle bundle : due) {
            calls.awaitStart(bundle, limit);
        }
    }

    /** Returns these names with those of all bundles that import from them, however indirectly. */
    public Set<String> withDependents(Collection<String> names) {
        Set<String> all = new LinkedHashSet<>(names);
        wiring.getDependencyClosure(inStartOrder(all)).stream()
                .filter(this::isInUse)
                .forEach(bundle -> all.add(nameOf(bundle)));
        return all;
    }

    /** Returns the names of the bundles that have lacked a package. */
    public Set<String> unresolved() {
        return bundles().stream()
                .filter(bundle -> bundle.getState() == Bundle.INSTALLED && shouldRun(bundle))
                .map(BundleInstaller::nameOf)
                .collect(Collectors.toSet());
    }

    /** Returns whether a bundle has all that it imports by now. */
    public boolean resolve(String symbolicName) {
        return wiring.resolveBundles(find(symbolicName).stream().toList());
    }

    /** Returns why a bundle does not resolve, if it does not, and runs none of its code. */
    public Optional<String> whyUnresolved(String symbolicName) {
        Optional<Bundle> unresolved =
                find(symbolicName).filter(bundle -> !isFragment(bundle) && !resolve(symbolicName));
        try {
            if (unresolved.isPresent()) {
                // Only a start tells the cause, and this one cannot get as far as the activator.
                unresolved.get().start(Bundle.START_TRANSIENT);
            }
            return failureOf(symbolicName);
        } catch (BundleException e) {
            return Optional.of(Causes.of(e));
        }
    }

    public Optional<BundleJar> jarOf(String symbolicName) {
        return Optional.ofNullable(sources.get(symbolicName)).map(Source::jar);
    }

    /** Returns the names of all that it has been given a jar for. */
    public Set<String> names() {
        return Set.copyOf(sources.keySet());
    }

    public Optional<Bundle> find(String symbolicName) {
        return bundles().stream()
                .filter(bundle -> symbolicName.equals(bundle.getSymbolicName()))
                .findFirst();
    }

    /** Returns why the framework would not take the latest jar of a name. */
    Optional<String> failureOf(String symbolicName) {
        return Optional.ofNullable(failures.get(symbolicName));
    }

    /** A bundle that the operator has stopped should not. */
    boolean shouldRun(Bundle bundle) {
        return !isFragment(bundle)
                && (neverStarted.contains(bundle)
                        || bundle.adapt(BundleStartLevel.class).isPersistentlyStarted());
    }

    static boolean isFragment(Bundle bundle) {
        BundleRevision revision = bundle.adapt(BundleRevision.class);
        return revision != null && (revision.getTypes() & BundleRevision.TYPE_FRAGMENT) != 0;
    }

    private void change(String name, Optional<Source> source) {
        failures.remove(name);
        try {
            if (source.isPresent()) {
                put(source.get());
                return;
            }
            sources.remove(name);
            Optional<Bundle> bundle = find(name);
            if (bundle.isPresent()) {
                neverStarted.remove(bundle.get());
                bundle.get().uninstall();
            }
        } catch (IOException | BundleException | RuntimeException e) {
            failures.put(name, "it cannot be installed: " + Causes.of(e));
        }
    }

    /** An update keeps the bundle's id and its place in the start order. */
    private void put(Source source) throws IOException, BundleException {
        String name = source.jar.symbolicName();
        sources.put(name, source);
        Optional<Bundle> existing = find(name);
        try (InputStream content = Files.newInputStream(source.jar.file())) {
            if (existing.isPresent()) {
                existing.get().update(content);
            } else {
                // A location names one bundle, and an abandoned one may have come from the same file.
                Bundle bundle = context.installBundle(
                        source.jar.file().toUri() + "#" + installations.incrementAndGet(), content);
                source.order.assignTo(bundle);
                neverStarted.add(bundle);
            }
        }
    }

    /** The framework would wait for good to refresh an abandoned bundle, so what that imports from keeps its old code too. */
    private void refresh(List<Bundle> affected) {
        List<Bundle> free = affected.stream()
                .filter(bundle -> !calls.hasAbandoned()
                        || wiring.getDependencyClosure(List.of(bundle)).stream().noneMatch(calls::isAbandoned))
                .toList();
        if (!free.isEmpty()) {
            var done = new CompletableFuture<Boolean>();
            wiring.refreshBundles(free, event -> done.complete(true));
            done.completeOnTimeout(false, REFRESH_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                    .join();
        }
    }

    private List<Bundle> inStartOrder(Set<String> names) {
        return bundles().stream()
                .filter(bundle -> names.contains(nameOf(bundle)))
                .sorted(Comparator.comparingInt(StartOrder::levelOf))
                .toList();
    }

    private List<Bundle> bundles() {
        return Stream.of(context.getBundles()).filter(this::isInUse).toList();
    }

    /** No jar may replace the framework itself. */
    private boolean isInUse(Bundle bundle) {
        return bundle.getBundleId() != 0 && !calls.isAbandoned(bundle);
    }

    private static String nameOf(Bundle bundle) {
        return String.valueOf(bundle.getSymbolicName());
    }
}
