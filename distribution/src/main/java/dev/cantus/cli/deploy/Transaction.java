package dev.cantus.cli.deploy;

import static java.util.Objects.requireNonNull;

import dev.cantus.cli.bundles.BundleInspector;
import dev.cantus.cli.bundles.BundleInstaller;
import dev.cantus.cli.bundles.BundleInstaller.Source;
import dev.cantus.cli.bundles.Services;
import dev.cantus.cli.bundles.StartOrder;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.UpdateParticipant;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Constants;

/** One change of bundles: puts the new jars in, watches how they do, and puts back the version before of each that fails. */
final class Transaction {
    private static final long LOOK_MS = 10;

    /**
     * What is to become of one bundle. An empty source removes it.
     *
     * @param onTrial whether it is watched, and {@code before} comes back if it fails
     * @param shipped whether it is one of Cantus's own
     */
    record Change(Optional<Source> next, Optional<Source> before, boolean onTrial, boolean shipped) {
        static Change outright(Optional<Source> next) {
            return new Change(next, Optional.empty(), false, false);
        }
    }

    private final BundleInstaller installer;
    private final BundleInspector inspector;
    private final Services services;
    private final GatewayConf conf;
    private final Map<String, Change> changes;

    /** For each bundle on trial, those that depend on it and have worked so far. */
    private final Map<String, List<String>> dependents = new LinkedHashMap<>();

    private final Map<String, Long> servicesBefore;

    Transaction(
            BundleInstaller installer,
            BundleInspector inspector,
            Services services,
            GatewayConf conf,
            Map<String, Change> changes) {
        this.installer = installer;
        this.inspector = inspector;
        this.services = services;
        this.conf = conf;
        this.changes = changes;
        this.servicesBefore = shippedServices();
        changes.forEach((name, change) -> {
            if (change.onTrial) {
                dependents.put(
                        name,
                        installer.withDependents(Set.of(name)).stream()
                                .filter(other -> !other.equals(name)
                                        && !inspector.stateOf(other).hasFailed())
                                .toList());
            }
        });
    }

    /** Starts some further bundles along with the changed ones, and returns why each that was undone has failed. */
    Map<String, String> run(Set<String> alsoStart) throws InterruptedException {
        Set<String> affected = installer.withDependents(changes.keySet());
        Set<String> staying = affected.stream()
                .filter(name ->
                        !changes.containsKey(name) || changes.get(name).next.isPresent())
                .collect(Collectors.toSet());
        List<UpdateParticipant> participants = services.all(UpdateParticipant.class);
        participants.forEach(participant -> staying.forEach(participant::updateBegins));
        Map<String, String> undone = new LinkedHashMap<>();
        swap(changes.keySet(), Change::next, alsoStart);
        for (Map<String, String> failed = watch(dependents.keySet());
                !failed.isEmpty();
                failed = watch(dependents.keySet())) {
            undone.putAll(failed);
            dependents.keySet().removeAll(failed.keySet());
            swap(failed.keySet(), Change::before, affected);
        }
        awaitAnnouncements(undone.keySet());
        participants.forEach(participant -> staying.forEach(participant::updateEnded));
        return undone;
    }

    private void swap(Set<String> names, Function<Change, Optional<Source>> which, Set<String> alsoStart)
            throws InterruptedException {
        Set<String> toStart = installer.withDependents(names);
        toStart.addAll(alsoStart);
        Map<String, Optional<Source>> sources = new LinkedHashMap<>();
        names.forEach(name -> sources.put(name, which.apply(requireNonNull(changes.get(name)))));
        installer.replace(sources);
        installer.start(toStart, conf.startTimeout());
    }

    /** Returns as soon as some have failed, or once all have run or waited for the trial time. */
    private Map<String, String> watch(Set<String> names) throws InterruptedException {
        long startNs = System.nanoTime();
        for (; !names.isEmpty(); Thread.sleep(LOOK_MS)) {
            Duration past = Duration.ofNanos(System.nanoTime() - startNs);
            boolean late = past.compareTo(conf.startTimeout().plusMillis(100)) > 0;
            Map<String, BundleState> states = new LinkedHashMap<>();
            names.forEach(name -> states.put(name, inspector.stateOf(name)));
            if (states.values().stream().noneMatch(BundleState::hasFailed)) {
                states.replaceAll((name, own) -> BundleState.worstOf(Stream.of(own, effectOnOthers(name, late))));
            }
            Map<String, String> failed = new LinkedHashMap<>();
            states.forEach((name, state) -> {
                if (state.hasFailed()) {
                    failed.put(name, state.reason());
                }
            });
            boolean settled =
                    late || states.values().stream().noneMatch(state -> state.kind() == BundleState.Kind.STARTING);
            if (!failed.isEmpty() || (settled && past.compareTo(conf.trialTime()) >= 0)) {
                return failed;
            }
        }
        return Map.of();
    }

    private BundleState effectOnOthers(String name, boolean late) {
        Stream<BundleState> ofDependents = dependents.getOrDefault(name, List.of()).stream()
                .map(other -> {
                    BundleState state = inspector.stateOf(other);
                    return state.hasFailed()
                            ? BundleState.failed("with it, " + other + " fails: " + state.reason())
                            : state.kind() == BundleState.Kind.STARTING ? state : BundleState.RUNNING;
                });
        return BundleState.worstOf(Stream.concat(
                ofDependents, requireNonNull(changes.get(name)).shipped ? lostServices(late) : Stream.empty()));
    }

    /** A bundle of Cantus's own may start well, and still leave the gateway without its master or its channels. */
    private Stream<BundleState> lostServices(boolean late) {
        Map<String, Long> now = shippedServices();
        return servicesBefore.entrySet().stream()
                .filter(before -> now.getOrDefault(before.getKey(), 0L) < before.getValue())
                .map(lost -> new BundleState(
                        late ? BundleState.Kind.FAILED : BundleState.Kind.STARTING,
                        "with it, the gateway has lost its " + lost.getKey()));
    }

    /** Counts the services of Cantus's own bundles, by type and bus. */
    private Map<String, Long> shippedServices() {
        return services.references("(&(objectClass=dev.cantus.*)(!(objectClass=dev.cantus.supervision.*)))").stream()
                .filter(service -> StartOrder.isShipped(service.getBundle()))
                .map(service -> ((String[]) service.getProperty(Constants.OBJECTCLASS))[0].replaceFirst(".*\\.", "")
                        + (service.getProperty("bus") == null ? "" : " on " + service.getProperty("bus")))
                .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
    }

    /** A version that has come back gets the same time as any to take up its reservations. */
    private void awaitAnnouncements(Set<String> restored) throws InterruptedException {
        watch(restored.stream()
                .filter(name -> requireNonNull(changes.get(name)).before.isPresent())
                .collect(Collectors.toSet()));
    }
}
