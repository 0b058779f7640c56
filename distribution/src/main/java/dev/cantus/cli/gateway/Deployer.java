package dev.cantus.cli.gateway;

import dev.cantus.cli.gateway.FolderWatch.Changes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which jar each bundle comes from: of those with its symbolic name, the one that arrived last. Shipped jars
 * arrive first, so a jar in {@code deploy/} stands in for a shipped one, whatever their versions, until it is removed.
 */
final class Deployer {
    static final String SUFFIX = ".jar";

    private static final Logger LOG = LoggerFactory.getLogger(Deployer.class);

    private final BundleInstaller bundles;
    private final Set<Path> shipped = new HashSet<>();
    private final List<BundleJar> newestFirst = new ArrayList<>();

    Deployer(BundleInstaller bundles) {
        this.bundles = bundles;
    }

    /** Installs the jars of the features without starting them. */
    void installShipped(List<Path> files) {
        for (Path file : files) {
            try {
                BundleJar jar = BundleJar.read(file);
                bundles.put(jar, StartOrder.ofShipped(jar.symbolicName()));
                newestFirst.add(0, jar);
                shipped.add(file);
            } catch (IOException | BundleException e) {
                throw new GatewayException("cannot install " + file, e);
            }
        }
    }

    /** Makes these the jars of the features. The bundles that stay are not touched. */
    synchronized void ship(List<Path> files) throws IOException {
        Set<String> affected = new LinkedHashSet<>();
        for (Path file : files) {
            if (!shipped.contains(file)) {
                BundleJar jar = BundleJar.read(file);
                if (sourceOf(jar.symbolicName()).isEmpty()) {
                    affected.add(jar.symbolicName());
                }
                newestFirst.add(jar);
                shipped.add(file);
            }
        }
        for (BundleJar jar : List.copyOf(newestFirst)) {
            if (!files.contains(jar.file()) && shipped.remove(jar.file())) {
                boolean inUse = sourceOf(jar.symbolicName()).equals(Optional.of(jar));
                newestFirst.remove(jar);
                // Features share jars, so the same one may now come from another's folder.
                if (inUse && sourceOf(jar.symbolicName()).isEmpty()) {
                    affected.add(jar.symbolicName());
                }
            }
        }
        if (!affected.isEmpty()) {
            affected.forEach(this::provide);
            bundles.settle();
        }
    }

    synchronized void apply(Changes changes) {
        Set<String> affected = new LinkedHashSet<>();
        changes.removed().forEach(file -> forget(file, affected));
        for (Path file : changes.written()) {
            try {
                BundleJar jar = BundleJar.read(file);
                forget(file, affected);
                newestFirst.add(0, jar);
                affected.add(jar.symbolicName());
            } catch (IOException e) {
                LOG.error("Ignored {}: {}", file, GatewayException.explain(e));
            }
        }
        affected.forEach(this::provide);
        bundles.settle();
    }

    private void forget(Path file, Set<String> affected) {
        newestFirst.stream().filter(jar -> jar.file().equals(file)).findAny().ifPresent(jar -> {
            newestFirst.remove(jar);
            affected.add(jar.symbolicName());
        });
    }

    private Optional<BundleJar> sourceOf(String symbolicName) {
        return newestFirst.stream()
                .filter(jar -> jar.symbolicName().equals(symbolicName))
                .findFirst();
    }

    private void provide(String symbolicName) {
        Optional<BundleJar> source = sourceOf(symbolicName);
        try {
            if (source.isPresent()) {
                bundles.put(
                        source.get(),
                        shipped.contains(source.get().file())
                                ? StartOrder.ofShipped(symbolicName)
                                : StartOrder.DEPLOYED);
                LOG.info("Loaded {} from {}", symbolicName, source.get().file());
            } else {
                bundles.remove(symbolicName);
                LOG.info("Removed {}", symbolicName);
            }
        } catch (IOException | BundleException e) {
            LOG.error("Cannot deploy {}: {}", symbolicName, GatewayException.explain(e));
        }
    }
}
