package dev.cantus.master.runtime;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanTransport;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.Resumption;
import dev.cantus.node.spi.BusNode;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.UpdateParticipant;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.state.DataFolder;
import dev.cantus.support.state.StateFile;
import dev.cantus.support.text.Units;
import dev.cantus.support.transport.TransportComponent;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.Designate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a master on the configured bus, for as long as this gateway has a node there. It resumes from its store, and
 * refuses a configuration that is invalid or under which a running stream would not fit.
 */
@Component(
        service = {},
        configurationPid = MasterConfig.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        reference = @Reference(name = "warm-up", service = WarmUp.class),
        immediate = true)
@Designate(ocd = MasterConfig.class, factory = true)
public final class MasterComponent {
    private static final Logger LOG = LoggerFactory.getLogger(MasterComponent.class);

    private record Offer(SchedulingPolicy policy, long bundleId) {}

    private record Active(BusNode node, RunningMaster master, ServiceRegistration<MasterService> service) {}

    private final BundleContext context;
    private final ComponentConfiguration configuration;
    private final List<Offer> policies = new CopyOnWriteArrayList<>();
    private final List<BusNode> nodes = new CopyOnWriteArrayList<>();
    private final Set<BusNode> virtualNodes = new HashSet<>();
    private final ServiceRegistration<UpdateParticipant> participant;
    private volatile List<Problem> lackOfBus = List.of();
    private boolean activated;
    private Map<String, Object> properties;
    private @Nullable InitialTables initialTables;
    private volatile @Nullable Active active;

    /** Initial tables are given only in the demo, which has bound and admitted the channels of its file beforehand. */
    @Activate
    public MasterComponent(
            BundleContext context,
            Map<String, Object> properties,
            @Reference(name = "commission", cardinality = ReferenceCardinality.OPTIONAL) @Nullable
                    InitialTables initialTables) {
        this.context = context;
        this.properties = properties;
        this.initialTables = initialTables;
        this.configuration = new ComponentConfiguration(context, LOG::error);
        configuration.report(() -> lackOfBus);
        this.participant = context.registerService(UpdateParticipant.class, this::stateOfPolicies, null);
    }

    @Activate
    @Modified
    synchronized void configure(Map<String, Object> changed) {
        activated = true;
        Active running = active;
        if (running == null) {
            properties = changed;
            configuration.withdrawn();
        }
        configuration.take(changed, MasterSettings::of, settings -> {
            if (running != null) {
                reconfigure(running, settings, changed);
            }
        });
        nodes.forEach(this::startOn);
        reviewBus();
    }

    @Deactivate
    void deactivate() {
        participant.unregister();
        configuration.close();
    }

    @Reference(name = "1-policy", cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addPolicy(SchedulingPolicy policy, Map<String, Object> service) {
        policies.add(new Offer(policy, (Long) requireNonNull(service.get(Constants.SERVICE_BUNDLEID))));
        if (active != null) {
            active.master().add(policy);
        }
    }

    synchronized void removePolicy(SchedulingPolicy policy) {
        policies.removeIf(other -> other.policy() == policy);
        // A gateway that shuts down stops deployed policies before the master, and that is no cause for a warning.
        if (active != null && context.getBundle(Constants.SYSTEM_BUNDLE_ID).getState() != Bundle.STOPPING) {
            active.master().remove(policy);
        }
    }

    @Reference(name = "2-node", cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addNode(BusNode node, Map<String, Object> service) {
        nodes.add(node);
        if (Objects.equals(service.get(TransportComponent.VIRTUAL), true)) {
            virtualNodes.add(node);
        }
        if (activated) {
            startOn(node);
            reviewBus();
        }
    }

    synchronized void removeNode(BusNode node) {
        nodes.remove(node);
        virtualNodes.remove(node);
        if (active != null && active.node().equals(node)) {
            stop(active);
        }
        reviewBus();
    }

    private BundleState stateOfPolicies(long bundleId) {
        Active running = active;
        return running == null
                ? BundleState.RUNNING
                : BundleState.worstOf(policies.stream()
                        .filter(offer -> offer.bundleId() == bundleId)
                        .map(offer -> running.master().stateOf(offer.policy())));
    }

    /** Changes the running master, or stops it for one with the new settings to start. */
    private void reconfigure(Active running, MasterSettings settings, Map<String, Object> changed) {
        BusRules rules = settings.rules(running.node().transport());
        boolean inPlace = settings.sameRoleAs(running.master().settings())
                && rules.equals(running.master().rules());
        boolean sameBus = settings.bus().equals(running.node().bus());
        Optional<String> refusal = inPlace
                ? running.master().reconfigure(settings).refusal()
                : sameBus ? misfit(rules, running.master().overview().roster()) : Optional.empty();
        if (refusal.isPresent()) {
            throw new IllegalArgumentException(refusal.get());
        }
        properties = changed;
        if (!inPlace) {
            stop(running);
        }
        if (!sameBus) {
            LOG.warn(
                    "This gateway is no longer the master of {}, and not yet that of {}",
                    running.node().bus(),
                    settings.bus());
        }
    }

    private void reviewBus() {
        try {
            MasterSettings settings = MasterSettings.of(properties);
            lackOfBus = settings.virtualOnly() || nodes.stream().anyMatch(this::isMeantFor)
                    ? List.of()
                    : List.of(Problem.warning(
                                    "a master is configured for " + settings.bus() + ", which has no transport",
                                    "configure one, or correct 'bus' in the master's file")
                            .about(settings.bus()));
        } catch (IllegalArgumentException refused) {
            lackOfBus = List.of();
        }
    }

    private void startOn(BusNode node) {
        if (active != null || !isMeantFor(node)) {
            return;
        }
        if (hasMaster(node)) {
            configuration.refuse("another already makes this gateway the master of " + node.bus(), false);
            return;
        }
        StateFile store = new StateFile(DataFolder.of(context).resolve("master-" + node.bus()), StoredState.FORMAT);
        Optional<StoredState> stored = store.read(StoredState::decode);
        if (!store.problem().isEmpty()) {
            LOG.error("The master of {} starts with empty tables: {}", node.bus(), store.problem());
        }
        Optional<String> refusal = tryStart(node, properties, stored, store);
        if (refusal.isPresent()) {
            stored.flatMap(state -> tryStart(node, state.settings(), stored, store))
                    .ifPresent(why -> LOG.error("The last good configuration of the master cannot be used: {}", why));
            configuration.refuse(refusal.get(), active != null);
        }
    }

    /** Reads the bus alone, since it says which store has the last good configuration. */
    private boolean isMeantFor(BusNode node) {
        try {
            return MasterSettings.busOf(properties).equals(node.bus());
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    private boolean hasMaster(BusNode node) {
        try {
            return !context.getServiceReferences(MasterService.class, "(" + CanTransport.BUS + "=" + node.bus() + ")")
                    .isEmpty();
        } catch (InvalidSyntaxException e) {
            throw new IllegalStateException("the name of a configured bus is safe in a filter", e);
        }
    }

    /** Returns why it could not. Rules other than the stored ones are no good if a stored stream would not fit. */
    private Optional<String> tryStart(
            BusNode node, Map<String, ?> values, Optional<StoredState> stored, StateFile store) {
        try {
            MasterSettings settings = MasterSettings.of(values);
            if (settings.virtualOnly() && !virtualNodes.contains(node)) {
                LOG.info(
                        "This gateway is not the master of {}, which is a real bus, since its file has 'virtual-only = true'",
                        node.bus());
                return Optional.empty();
            }
            BusRules rules = settings.rules(node.transport());
            Verdict<InitialTables> empty = InitialTables.of(
                    rules, FallbackPolicy.POLICY, new SecureRandom().nextInt(ControlWord.EPOCHS), List.of(), List.of());
            Optional<String> refusal = !empty.fits()
                    ? Optional.of(empty.reason())
                    : stored.filter(state -> !MasterSettings.of(state.settings())
                                    .rules(node.transport())
                                    .equals(rules))
                            .flatMap(state -> misfit(rules, state.roster()));
            if (refusal.isEmpty()) {
                start(node, settings, empty.get(), stored.orElse(null), store);
            }
            return refusal;
        } catch (IllegalArgumentException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private void start(
            BusNode node, MasterSettings settings, InitialTables empty, @Nullable StoredState stored, StateFile store) {
        InitialTables given = stored == null ? initialTables : null;
        initialTables = null;
        // A policy that was chosen with ctl stays, until the configuration names another than it did.
        String policy =
                stored != null && settings.policy().equals(stored.settings().get("policy"))
                        ? stored.policy()
                        : settings.policy();
        RunningMaster master = new RunningMaster(
                node,
                given == null
                        ? empty
                        : new InitialTables(given.roster(), given.proven().withoutPolicy(), Map.of()),
                settings,
                policy,
                store,
                "etc/" + properties.get(Constants.SERVICE_PID) + ".cfg");
        LOG.info(
                "This gateway is {} master of {}, with a cycle of {}",
                settings.masters() == 1 ? "the" : "a",
                node.bus(),
                Units.time(master.rules().bus().cycleNs()));
        // Only a bus within this process is abortable.
        master.start(
                stored,
                given == null && (settings.masters() > 1 || !node.transport().abortable()),
                policies.stream().map(Offer::policy).toList());
        active = new Active(
                node,
                master,
                context.registerService(
                        MasterService.class, master, FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, node.bus()))));
    }

    private void stop(Active running) {
        active = null;
        running.service().unregister();
        running.master().close();
    }

    private static Optional<String> misfit(BusRules rules, Roster roster) {
        Verdict<InitialTables> again = Resumption.readmitted(rules, FallbackPolicy.POLICY, roster, 0);
        return !again.fits()
                ? Optional.of(again.reason())
                : again.get().refusals().entrySet().stream()
                        .findFirst()
                        .map(refusal ->
                                refusal.getKey().announcement().subject() + " would not fit: " + refusal.getValue());
    }
}
