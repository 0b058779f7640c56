package dev.cantus.masterless.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.masterless.MasterlessNode;
import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.node.spi.BusNode;
import dev.cantus.scheduling.service.PlanService;
import dev.cantus.supervision.Problem;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.state.DataFolder;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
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
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has this gateway's node on one bus follow the calendar or the chain of a network file. */
@Component(
        service = {},
        configurationPid = MasterlessComponent.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = MasterlessComponent.Config.class, factory = true)
public final class MasterlessComponent {
    public static final String PID = "dev.cantus.masterless";

    private static final Logger LOG = LoggerFactory.getLogger(MasterlessComponent.class);

    @ObjectClassDefinition(name = "Cantus masterless timing", description = "Times a bus by a calendar or a chain")
    public @interface Config {
        @AttributeDefinition(description = "The bus, as its transport names it")
        String bus() default "can0";

        @AttributeDefinition(
                description = "The network file, the same on every gateway; a relative path starts at the home")
        String network() default "";
    }

    private record Choices(String bus, Plan plan) {}

    private record Running(
            BusNode node,
            MasterlessNode executor,
            DownloadedPlanStore store,
            ServiceRegistration<PlanService> service) {}

    private final BundleContext context;
    private final List<BusNode> nodes = new ArrayList<>();
    private final ComponentConfiguration configuration;
    private @Nullable Choices choices;
    private volatile @Nullable Running running;

    @Activate
    public MasterlessComponent(BundleContext context) {
        this.context = context;
        configuration = new ComponentConfiguration(context, LOG::error);
        configuration.report(this::problems);
    }

    @Activate
    @Modified
    synchronized void configure(Map<String, Object> properties) {
        configuration.take(properties, this::read, wanted -> {
            nodes.stream()
                    .filter(node -> node.bus().equals(wanted.bus()))
                    .forEach(node -> requireSuits(node.transport(), wanted.plan()));
            if (!wanted.equals(choices)) {
                stop();
                choices = wanted;
                nodes.forEach(this::startOn);
            }
        });
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    synchronized void addNode(BusNode node) {
        nodes.add(node);
        try {
            startOn(node);
        } catch (IllegalArgumentException e) {
            configuration.refuse(String.valueOf(e.getMessage()), false);
        }
    }

    synchronized void removeNode(BusNode node) {
        nodes.remove(node);
        if (running != null && running.node().equals(node)) {
            stop();
        }
    }

    @Deactivate
    synchronized void deactivate() {
        stop();
        configuration.close();
    }

    private List<Problem> problems() {
        Running now = running;
        return now == null ? List.of() : now.store().problems();
    }

    private Choices read(Map<String, ?> properties) {
        Settings settings = new Settings(properties, Config.class);
        return new Choices(settings.bus(), settings.get("network", this::compile));
    }

    private void stop() {
        if (running != null) {
            running.service().unregister();
            running.executor().close();
            running.store().close();
            running = null;
        }
    }

    private Plan compile(String file) {
        if (file.isEmpty()) {
            throw new IllegalArgumentException("name the network file, as in 'network = etc/cell.yaml'");
        }
        return PlanControl.compile(DataFolder.home(context).resolve(file));
    }

    private void startOn(BusNode node) {
        if (running != null || choices == null || !choices.bus().equals(node.bus())) {
            return;
        }
        requireSuits(node.transport(), choices.plan());
        DownloadedPlanStore store = new DownloadedPlanStore(DataFolder.of(context), node.bus(), choices.plan());
        Plan plan = store.read();
        MasterlessNode executor = new MasterlessNode(node.facade(), plan, store::keep);
        running = new Running(
                node,
                executor,
                store,
                context.registerService(
                        PlanService.class,
                        new PlanControl(executor),
                        FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, node.bus()))));
        LOG.info("{} has {} timing, with a round of {}", node.bus(), plan.timing(), Units.time(plan.roundNs()));
        if (plan.roster().nodes().stream()
                .noneMatch(member -> member.name().equals(node.facade().name()))) {
            LOG.warn(
                    "The network file has no node {}, so this gateway can only subscribe on {}",
                    node.facade().name(),
                    node.bus());
        }
        plan.refusals().stream()
                .filter(refusal -> !refusal.subject().equals(ChainTables.TABLES))
                .forEach(refusal -> LOG.error(
                        "{} from {} does not fit: {}", refusal.subject(), refusal.publisher(), refusal.reason()));
    }

    private static void requireSuits(CanTransport transport, Plan plan) {
        if (!transport.timing().equals(plan.bus().timing())) {
            throw new IllegalArgumentException("the network file is for "
                    + Wording.bus(plan.bus().timing()) + ", and the transport has " + Wording.bus(transport.timing()));
        }
        if (plan.bus().abortable() && !transport.abortable()) {
            throw new IllegalArgumentException(
                    "this transport cannot abort a frame, so the network file needs 'abortable: false'");
        }
    }
}
