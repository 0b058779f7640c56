package dev.cantus.master.runtime;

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
import dev.cantus.support.state.DataFolder;
import dev.cantus.support.state.StateFile;
import dev.cantus.support.text.Units;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    private record Active(BusNode node, RunningMaster master, ServiceRegistration<MasterService> service) {}

    private final BundleContext context;
    private final List<SchedulingPolicy> policies = new ArrayList<>();
    private final List<BusNode> nodes = new ArrayList<>();
    private Map<String, Object> properties;
    private @Nullable InitialTables initialTables;
    private @Nullable Active active;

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
    }

    @Modified
    synchronized void modified(Map<String, Object> changed) {
        Active running = active;
        if (running == null) {
            properties = changed;
            nodes.forEach(this::startOn);
            return;
        }
        Optional<String> refusal = reconfigure(running, changed);
        running.master().setConfigurationProblem(refusal.map(this::refuse).orElse(""));
    }

    @Reference(name = "1-policy", cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addPolicy(SchedulingPolicy policy) {
        policies.add(policy);
        if (active != null) {
            active.master().add(policy);
        }
    }

    synchronized void removePolicy(SchedulingPolicy policy) {
        policies.removeIf(other -> other == policy);
        // A gateway that shuts down stops deployed policies before the master, and that is no cause for a warning.
        if (active != null && context.getBundle(Constants.SYSTEM_BUNDLE_ID).getState() != Bundle.STOPPING) {
            active.master().remove(policy);
        }
    }

    @Reference(name = "2-node", cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addNode(BusNode node) {
        nodes.add(node);
        startOn(node);
    }

    synchronized void removeNode(BusNode node) {
        nodes.remove(node);
        if (active != null && active.node().equals(node)) {
            stop(active);
        }
    }

    private Optional<String> reconfigure(Active running, Map<String, Object> changed) {
        try {
            MasterSettings settings = MasterSettings.of(changed);
            boolean sameBus = settings.bus().equals(running.node().bus());
            if (settings.sameRoleAs(running.master().settings())
                    && settings.rules(running.node().transport())
                            .equals(running.master().rules())) {
                Optional<String> refusal =
                        running.master().reconfigure(settings).refusal();
                properties = refusal.isEmpty() ? changed : properties;
                return refusal;
            }
            Optional<String> refusal = sameBus
                    ? misfit(
                            settings.rules(running.node().transport()),
                            running.master().overview().roster())
                    : Optional.empty();
            if (refusal.isEmpty()) {
                properties = changed;
                stop(running);
                nodes.forEach(this::startOn);
                if (active == null) {
                    LOG.warn(
                            "This gateway is no longer the master of {}, and not yet that of {}",
                            running.node().bus(),
                            settings.bus());
                }
            }
            return refusal;
        } catch (IllegalArgumentException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private void startOn(BusNode node) {
        if (active != null || !isMeantFor(node)) {
            return;
        }
        if (hasMaster(node)) {
            logRefusal("another already makes this gateway the master of " + node.bus());
            return;
        }
        StateFile store = new StateFile(DataFolder.of(context).resolve("master-" + node.bus()), StoredState.FORMAT);
        Optional<StoredState> stored = store.read(StoredState::decode);
        if (!store.problem().isEmpty()) {
            LOG.error("The master of {} starts with empty tables: {}", node.bus(), store.problem());
        }
        Optional<String> refusal = tryStart(node, properties, stored, store);
        if (refusal.isPresent() && stored.isEmpty()) {
            logRefusal(refusal.get());
        } else if (refusal.isPresent()) {
            String problem = refuse(refusal.get());
            stored.flatMap(state -> tryStart(node, state.settings(), stored, store))
                    .ifPresent(why -> LOG.error("Nor can the last good one be used: {}", why));
            Optional.ofNullable(active).ifPresent(started -> started.master().setConfigurationProblem(problem));
        }
    }

    /** Reads the bus alone, since it says which store has the last good configuration. */
    private boolean isMeantFor(BusNode node) {
        try {
            return MasterSettings.busOf(properties).equals(node.bus());
        } catch (IllegalArgumentException e) {
            logRefusal(String.valueOf(e.getMessage()));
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
                policies);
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

    private void logRefusal(String why) {
        LOG.error("The configuration {} is refused: {}", properties.get(Constants.SERVICE_PID), why);
    }

    private String refuse(String why) {
        String problem = "the configuration " + properties.get(Constants.SERVICE_PID)
                + " is refused, and the last good one stays: " + why;
        LOG.error("T{}", problem.substring(1));
        return problem;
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
