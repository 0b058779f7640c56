package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.Causes;
import dev.cantus.cli.deploy.Deployment.Offer;
import dev.cantus.cli.home.FolderWatch;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the files of {@code deploy/} into offers. It is for one thread, except for its problems. */
final class DeployFolder implements ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(DeployFolder.class);

    /** The names whose offers have changed, and those among them with a file that was written. */
    record Offered(Set<String> names, Set<String> rewritten) {}

    private final DeploymentStore store;
    private final JarStore jars;
    private final Map<Path, Problem> ignored = new ConcurrentSkipListMap<>();
    private final Set<Path> unstored = new LinkedHashSet<>();

    DeployFolder(DeploymentStore store, JarStore jars) {
        this.store = store;
        this.jars = jars;
    }

    /** Compares all files with what the gateway knew when it stopped. Only their contents count, and not their dates. */
    Set<String> takeAtStart(List<Path> files) {
        Set<String> gone = store.all().stream()
                .flatMap(known -> known.offers().stream())
                .filter(offer -> !offer.isUploaded())
                .map(Offer::file)
                .collect(Collectors.toSet());
        files.forEach(file -> gone.remove(file.getFileName().toString()));
        Set<String> names = new LinkedHashSet<>(take(files, gone, true).names);
        store.all().forEach(known -> names.add(known.name()));
        return names;
    }

    /** With {@code retry}, it also tries again the files for which there was no room. */
    Offered take(FolderWatch.Changes changes, boolean retry) {
        changes.removed().forEach(ignored::remove);
        changes.removed().forEach(unstored::remove);
        Set<Path> written = new LinkedHashSet<>(retry ? unstored : Set.of());
        written.addAll(changes.written());
        return take(
                written,
                changes.removed().stream()
                        .map(file -> file.getFileName().toString())
                        .toList(),
                false);
    }

    @Override
    public List<Problem> problems() {
        return List.copyOf(ignored.values());
    }

    private Offered take(Collection<Path> written, Collection<String> removed, boolean atStart) {
        Map<String, JarStore.Added> added = new LinkedHashMap<>();
        written.forEach(
                file -> add(file).ifPresent(jar -> added.put(file.getFileName().toString(), jar)));
        Offered offered = new Offered(new LinkedHashSet<>(), new LinkedHashSet<>());
        store.commit(() -> {
            added.forEach((file, jar) -> {
                Offer offer = new Offer(file, jar.jar());
                List<Offer> before = store.get(jar.symbolicName()).offers();
                Optional<String> formerName = removed.stream()
                        .filter(name -> before.contains(new Offer(name, jar.jar())))
                        .findFirst();
                if (formerName.isPresent()) {
                    withdraw(file, offered, known -> known.without(file));
                    store.change(jar.symbolicName(), known -> known.afterRenaming(formerName.get(), file));
                } else if (!atStart || !before.contains(offer)) {
                    withdraw(file, offered, known -> known.without(file));
                    store.change(jar.symbolicName(), known -> known.offering(offer));
                    offered.names.add(jar.symbolicName());
                    offered.rewritten.add(jar.symbolicName());
                }
            });
            removed.forEach(file -> withdraw(file, offered, known -> known.afterDeletionOf(file)));
        });
        added.values().forEach(jar -> jars.release(jar.jar()));
        return offered;
    }

    private void withdraw(String file, Offered offered, UnaryOperator<Deployment> how) {
        for (Deployment known : store.all()) {
            if (known.offers().stream().anyMatch(offer -> offer.file().equals(file))) {
                store.change(known.name(), how);
                offered.names.add(known.name());
            }
        }
    }

    private Optional<JarStore.Added> add(Path file) {
        unstored.remove(file);
        try {
            JarStore.Added added = jars.add(file);
            ignored.remove(file);
            return Optional.of(added);
        } catch (IOException e) {
            boolean noRoom = e instanceof JarStore.NotStoredException;
            if (noRoom) {
                unstored.add(file);
            }
            Problem problem = Problem.warning(
                            "the file is ignored: " + Causes.of(e),
                            noRoom
                                    ? "free some space, and it is deployed within seconds"
                                    : "copy a bundle's whole jar there, or delete the file")
                    .about("deploy/" + file.getFileName());
            if (ignored.put(file, problem) == null || !noRoom) {
                LOG.error("Ignored {}: {}", file, Causes.of(e));
            }
            return Optional.empty();
        }
    }
}
