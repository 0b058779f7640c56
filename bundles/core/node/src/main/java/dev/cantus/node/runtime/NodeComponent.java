package dev.cantus.node.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.node.AsynchronousMessaging;
import dev.cantus.node.SynchronousMessaging;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.protocol.Names;
import dev.cantus.supervision.Heartbeat;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.state.DataFolder;
import dev.cantus.support.text.Units;
import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.WaitStrategy;
import dev.cantus.support.transport.TransportComponent;
import java.util.Dictionary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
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

/** Puts this gateway's node on every bus that has a transport, and offers it with its SMS and AMS as services. */
@Component(
        service = {},
        configurationPid = NodeComponent.PID,
        immediate = true)
@Designate(ocd = NodeComponent.Config.class)
public final class NodeComponent {
    public static final String PID = "dev.cantus.node";

    private static final Logger LOG = LoggerFactory.getLogger(NodeComponent.class);

    @ObjectClassDefinition(name = "Cantus node")
    public @interface Config {
        @AttributeDefinition(
                required = false,
                description =
                        "The name of this gateway's node, which no other node on the bus may have. Default: one that is made up at the first start, and kept.")
        String name() default "";

        @AttributeDefinition(
                description =
                        "How the bus thread waits: sleep, hybrid (sleep, then spin briefly) or spin (takes a core)")
        String waiting() default "hybrid";

        @AttributeDefinition(
                required = false,
                description =
                        "A real-time priority for the bus thread, from 1 to 99. Hard handlers get the one below. Default: none.")
        String priority() default "";

        @AttributeDefinition(required = false, description = "The processor to pin the bus thread to. Default: any.")
        String cpu() default "";
    }

    private record Choices(String name, ThreadTuning tuning) {}

    private record Running(BusLoop node, List<ServiceRegistration<?>> services) {}

    private final BundleContext context;
    private final Map<ServiceReference<CanTransport>, Running> running = new LinkedHashMap<>();
    private final Map<ServiceReference<CanTransport>, CanTransport> spare = new LinkedHashMap<>();
    private final ComponentConfiguration configuration;
    private Choices choices;
    private volatile List<Problem> clashes = List.of();

    @Activate
    public NodeComponent(BundleContext context, Map<String, Object> properties) {
        this.context = context;
        this.configuration = new ComponentConfiguration(context, LOG::error, Problem.Severity.WARNING);
        this.choices = byNameAlone(properties);
        configuration.report(() -> clashes);
        modified(properties);
    }

    @Modified
    synchronized void modified(Map<String, Object> properties) {
        configuration.take(properties, this::read, wanted -> {
            if (!wanted.equals(choices)) {
                choices = wanted;
                Map.copyOf(running).forEach((reference, old) -> {
                    leave(reference);
                    addTransport(old.node().transport(), reference);
                });
            }
        });
    }

    @Deactivate
    void deactivate() {
        configuration.close();
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            target = "(&(bus=*)(!" + CanTransport.MEDIA + "))")
    synchronized void addTransport(CanTransport transport, ServiceReference<CanTransport> reference) {
        String bus = busOf(reference);
        if (running.values().stream().anyMatch(other -> other.node().bus().equals(bus))) {
            spare.put(reference, transport);
            reviewClashes();
            clashes.forEach(clash -> LOG.error("On {}, {}", clash.source(), clash.text()));
            return;
        }
        BusLoop node = BusLoop.start(bus, choices.name(), transport, choices.tuning());
        LOG.info(
                "Node {} is on {}, at {}",
                choices.name(),
                bus,
                Units.bitrate(transport.timing().bitrate()));
        Dictionary<String, Object> properties = FrameworkUtil.asDictionary(
                Map.of(CanTransport.BUS, bus, TransportComponent.VIRTUAL, isVirtual(reference)));
        running.put(
                reference,
                new Running(
                        node,
                        List.of(
                                context.registerService(Heartbeat.class, node, null),
                                context.registerService(ProblemSource.class, node, null),
                                context.registerService(BusNode.class, node, properties),
                                context.registerService(
                                        SynchronousMessaging.class,
                                        new PerBundleFactory<>(node.facade(), SmsService::new),
                                        properties),
                                context.registerService(
                                        AsynchronousMessaging.class,
                                        new PerBundleFactory<>(node.facade(), AmsService::new),
                                        properties))));
    }

    synchronized void removeTransport(ServiceReference<CanTransport> reference) {
        if (spare.remove(reference) == null) {
            leave(reference);
            spare.keySet().stream()
                    .filter(other -> busOf(other).equals(busOf(reference)))
                    .findFirst()
                    .ifPresent(heir -> addTransport(Objects.requireNonNull(spare.remove(heir)), heir));
        }
        reviewClashes();
    }

    /** The loop stops first, so that the publishers that now close do not give up their reservations. */
    private void leave(ServiceReference<CanTransport> reference) {
        Running gone = running.remove(reference);
        if (gone != null) {
            gone.node().close();
            gone.services().forEach(ServiceRegistration::unregister);
            gone.node().facade().endpoints().forEach(Endpoint::close);
        }
    }

    private void reviewClashes() {
        clashes = spare.keySet().stream()
                // A virtual bus and a real one meet only for a moment, until the virtual one has given way.
                .filter(second -> running.keySet().stream()
                        .anyMatch(first -> busOf(first).equals(busOf(second)) && isVirtual(first) == isVirtual(second)))
                .map(second -> Problem.down(
                                "two transports have the bus name " + busOf(second)
                                        + ", and the second is not used until the first has gone",
                                "delete or rename one")
                        .about(busOf(second)))
                .toList();
    }

    private static String busOf(ServiceReference<CanTransport> reference) {
        return String.valueOf(reference.getProperty(CanTransport.BUS));
    }

    private static boolean isVirtual(ServiceReference<CanTransport> reference) {
        return Objects.equals(reference.getProperty(TransportComponent.VIRTUAL), true);
    }

    /** A mistake in another key must not put the gateway on the bus under another identity. */
    private Choices byNameAlone(Map<String, Object> properties) {
        try {
            return read(Map.of("name", properties.getOrDefault("name", "")));
        } catch (IllegalArgumentException e) {
            return read(Map.of());
        }
    }

    private Choices read(Map<String, ?> properties) {
        Settings settings = new Settings(properties, Config.class);
        ThreadTuning tuning = new ThreadTuning(
                settings.get("waiting", WaitStrategy::named),
                settings.text("priority").isEmpty()
                        ? ThreadTuning.NO_PRIORITY
                        : settings.number("priority", 1, ThreadTuning.MAX_PRIORITY),
                settings.text("cpu").isEmpty()
                        ? ThreadTuning.ANY_CPU
                        : settings.number("cpu", 0, ThreadTuning.MAX_CPU));
        return new Choices(
                settings.get(
                        "name",
                        name -> name.isEmpty()
                                ? DefaultNodeName.in(DataFolder.of(context))
                                : Names.check("node name", name)),
                tuning);
    }
}
