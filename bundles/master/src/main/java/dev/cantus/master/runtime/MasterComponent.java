package dev.cantus.master.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.can.Units;
import dev.cantus.master.Commission;
import dev.cantus.node.runtime.BusNode;
import dev.cantus.protocol.Signal;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Fallback;
import dev.cantus.scheduling.analysis.Verdict;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.Designate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a master on the configured bus, for as long as this gateway has a node there. */
@Component(
        service = {},
        configurationPid = MasterConfig.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = MasterConfig.class, factory = true)
public final class MasterComponent {
    private static final Logger LOG = LoggerFactory.getLogger(MasterComponent.class);

    private final BundleContext context;
    private final MasterSettings settings;
    private final List<SchedulingPolicy> policies = new ArrayList<>();
    private @Nullable Commission commission;
    private @Nullable Active active;

    private record Active(BusNode node, RunningMaster master, ServiceRegistration<MasterService> service) {}

    /** The commission is there only in the demo, which has bound and admitted the channels of its file beforehand. */
    @Activate
    public MasterComponent(
            BundleContext context,
            MasterConfig config,
            @Reference(name = "commission", cardinality = ReferenceCardinality.OPTIONAL) @Nullable
                    Commission commission) {
        this.context = context;
        this.settings = MasterSettings.of(config);
        this.commission = commission;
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
        if (active != null) {
            active.master().remove(policy);
        }
    }

    @Reference(name = "2-node", cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addNode(BusNode node) {
        if (active != null || !node.bus().equals(settings.bus())) {
            return;
        }
        Verdict<Commission> start = commission != null ? new Verdict.Fits<>(commission) : blank(node);
        commission = null;
        if (!start.fits()) {
            LOG.error("There is no master on {}: {}", node.bus(), start.reason());
            return;
        }
        RunningMaster master = new RunningMaster(node, start.get(), settings);
        policies.forEach(master::add);
        master.start();
        LOG.info("This gateway is the master of {}, with a cycle of {}", node.bus(), Units.time(settings.cycleNs()));
        active = new Active(
                node,
                master,
                context.registerService(
                        MasterService.class, master, FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, node.bus()))));
    }

    synchronized void removeNode(BusNode node) {
        if (active != null && active.node().equals(node)) {
            active.service().unregister();
            active.master().close();
            active = null;
        }
    }

    private Verdict<Commission> blank(BusNode node) {
        try {
            return Commission.of(
                    settings.rules(node.transport()),
                    Fallback.POLICY,
                    new SecureRandom().nextInt(Signal.EPOCHS),
                    List.of(),
                    List.of());
        } catch (IllegalArgumentException e) {
            return new Verdict.Unfit<>(String.valueOf(e.getMessage()));
        }
    }
}
