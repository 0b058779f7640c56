package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.BundleInstaller;
import dev.cantus.cli.bundles.BundleJar;
import dev.cantus.cli.bundles.StartOrder;
import dev.cantus.cli.home.GatewayException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The jars of the features that are on, by symbolic name. A deployed jar of the same name stands in for one. */
final class ShippedBundles {
    private volatile Map<String, BundleJar> jars = Map.of();

    /** Returns the names that have come or gone. */
    Set<String> set(List<Path> files) {
        Map<String, BundleJar> next = new LinkedHashMap<>();
        for (Path file : files) {
            try {
                BundleJar jar = BundleJar.read(file);
                next.put(jar.symbolicName(), jar);
            } catch (IOException e) {
                throw new GatewayException("cannot install " + file, e);
            }
        }
        Set<String> changed = new LinkedHashSet<>(next.keySet());
        changed.addAll(jars.keySet());
        changed.removeIf(name -> next.containsKey(name) && jars.containsKey(name));
        jars = next;
        return changed;
    }

    Collection<BundleJar> all() {
        return jars.values();
    }

    boolean has(String name) {
        return jars.containsKey(name);
    }

    Optional<BundleInstaller.Source> source(String name) {
        return Optional.ofNullable(jars.get(name))
                .map(jar -> new BundleInstaller.Source(jar, StartOrder.ofShipped(name)));
    }
}
