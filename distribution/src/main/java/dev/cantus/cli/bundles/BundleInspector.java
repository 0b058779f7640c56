package dev.cantus.cli.bundles;

import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.UpdateParticipant;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/** Tells how a bundle is doing, from the framework, its components, and its streams and policies. It never blocks. */
public final class BundleInspector {
    /** The state of a bundle that should run, and that the launcher is not starting. */
    public static final BundleState NOT_ACTIVE = BundleState.starting("it is not active");

    /** The state of a bundle that an operator has stopped. */
    public static final BundleState STOPPED = new BundleState(BundleState.Kind.STOPPED, "it is stopped");

    private final BundleInstaller installer;
    private final LifecycleCalls calls;
    private final Services services;
    private final ComponentStates components;
    private final Supplier<Duration> startTimeout;

    public BundleInspector(
            BundleInstaller installer, LifecycleCalls calls, Services services, Supplier<Duration> startTimeout) {
        this.installer = installer;
        this.calls = calls;
        this.services = services;
        this.components = new ComponentStates(services);
        this.startTimeout = startTimeout;
    }

    public BundleState stateOf(String symbolicName) {
        try {
            return installer
                    .failureOf(symbolicName)
                    .map(BundleState::failed)
                    .or(() -> installer.find(symbolicName).map(this::stateOf))
                    .orElse(new BundleState(BundleState.Kind.STOPPED, "it is uninstalled"));
        } catch (IllegalStateException | IllegalArgumentException changing) {
            return BundleState.starting("it is being updated");
        }
    }

    private BundleState stateOf(Bundle bundle) {
        Optional<BundleState> start = calls.stateOfStart(bundle, startTimeout.get());
        if (start.isPresent()) {
            return start.get();
        } else if (bundle.getState() == Bundle.ACTIVE) {
            BundleState state = BundleState.worstOf(Stream.concat(
                    Stream.of(components.stateOf(bundle, startTimeout.get())),
                    services.all(UpdateParticipant.class).stream()
                            .map(participant -> participant.stateOf(bundle.getBundleId()))));
            return new BundleState(state.kind(), Causes.oneLine(state.reason()));
        } else if (BundleInstaller.isFragment(bundle)) {
            return bundle.getState() == Bundle.RESOLVED
                    ? BundleState.RUNNING
                    : BundleState.waiting("it waits for its host, which takes it up at 'ctl refresh HOST'");
        } else if (!installer.shouldRun(bundle)) {
            return STOPPED;
        }
        return calls.failureOf(bundle).map(BundleState::failed).orElse(NOT_ACTIVE);
    }
}
