package dev.cantus.cli.gateway;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Changes the framework's bundles in batches: {@link #put} and {@link #remove} any number, then {@link #settle}. There
 * is one bundle for each symbolic name. Not thread-safe.
 */
final class BundleInstaller {
    private static final Logger LOG = LoggerFactory.getLogger(BundleInstaller.class);
    private static final long REFRESH_TIMEOUT_S = 30;

    private final BundleContext context;
    private final Set<Bundle> neverStarted = new HashSet<>();
    private final List<Bundle> outdated = new ArrayList<>();

    BundleInstaller(BundleContext context) {
        this.context = context;
    }

    /** Installs a jar at a place in the start order, or updates the bundle of its name, which keeps its id and its place. */
    void put(BundleJar jar, StartOrder order) throws IOException, BundleException {
        Optional<Bundle> existing = find(jar.symbolicName());
        try (InputStream content = Files.newInputStream(jar.file())) {
            if (existing.isPresent()) {
                update(existing.get(), content);
            } else {
                Bundle bundle = context.installBundle(jar.location(), content);
                order.assignTo(bundle);
                neverStarted.add(bundle);
            }
        }
    }

    void remove(String symbolicName) throws BundleException {
        Optional<Bundle> bundle = find(symbolicName);
        if (bundle.isPresent()) {
            bundle.get().uninstall();
            neverStarted.remove(bundle.get());
            outdated.add(bundle.get());
        }
    }

    /** Starts what the log itself depends on, so a failure here is thrown and not logged. */
    void startFoundation() {
        for (Bundle bundle : due()) {
            if (StartOrder.levelOf(bundle) == StartOrder.FOUNDATION.level) {
                try {
                    start(bundle);
                } catch (BundleException e) {
                    throw new GatewayException("cannot start " + bundle.getSymbolicName(), e);
                }
            }
        }
    }

    /** Rewires the users of old code, and starts all that should run, including what lacked a package until now. */
    void settle() {
        refresh();
        for (Bundle bundle : due()) {
            try {
                start(bundle);
            } catch (BundleException e) {
                // Where the bundle's own code threw, its author needs the stack trace.
                Throwable trace = e.getType() == BundleException.ACTIVATOR_ERROR ? e.getCause() : null;
                LOG.error("Cannot start " + bundle.getSymbolicName() + ": " + GatewayException.explain(e), trace);
            }
        }
    }

    private void update(Bundle bundle, InputStream content) throws BundleException {
        if (bundle.getState() == Bundle.ACTIVE) {
            // Left running, it would start once on the update and again on the refresh.
            try {
                bundle.stop(Bundle.STOP_TRANSIENT);
            } catch (BundleException e) {
                LOG.warn("{} did not stop cleanly: {}", bundle.getSymbolicName(), GatewayException.explain(e));
            }
        }
        bundle.update(content);
        outdated.add(bundle);
    }

    private void start(Bundle bundle) throws BundleException {
        neverStarted.remove(bundle);
        bundle.start();
    }

    private void refresh() {
        if (outdated.isEmpty()) {
            return;
        }
        var done = new CompletableFuture<Boolean>();
        context.getBundle()
                .adapt(FrameworkWiring.class)
                .refreshBundles(List.copyOf(outdated), e -> done.complete(true));
        outdated.clear();
        if (!done.completeOnTimeout(false, REFRESH_TIMEOUT_S, TimeUnit.SECONDS).join()) {
            LOG.warn("Bundles are still restarting after {} s", REFRESH_TIMEOUT_S);
        }
    }

    /** The bundles that should run and do not. One that the operator has stopped is not among them. */
    private List<Bundle> due() {
        return Arrays.stream(context.getBundles())
                .filter(bundle -> bundle.getState() == Bundle.INSTALLED || bundle.getState() == Bundle.RESOLVED)
                .filter(bundle -> (bundle.adapt(BundleRevision.class).getTypes() & BundleRevision.TYPE_FRAGMENT) == 0)
                .filter(bundle -> neverStarted.contains(bundle)
                        || bundle.adapt(BundleStartLevel.class).isPersistentlyStarted())
                .sorted(Comparator.comparingInt(StartOrder::levelOf))
                .toList();
    }

    /** Never finds the framework itself, which no jar may replace. */
    private Optional<Bundle> find(String symbolicName) {
        return Arrays.stream(context.getBundles())
                .filter(bundle -> bundle.getBundleId() != 0 && symbolicName.equals(bundle.getSymbolicName()))
                .findFirst();
    }
}
