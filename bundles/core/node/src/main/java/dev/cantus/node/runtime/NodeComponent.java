package dev.cantus.node.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.node.AsynchronousMessaging;
import dev.cantus.node.SynchronousMessaging;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.protocol.Names;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.state.DataFolder;
import dev.cantus.support.text.Units;
import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.WaitStrategy;
import java.util.Dictionary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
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
                description = "A real-time priority for the bus thread, from 1 to 99. Default: none.")
        String priority() default "";

        @AttributeDefinition(required = false, description = "The processor to pin the bus thread to. Default: any.")
        String cpu() default "";
    }

    private record Choices(String name, ThreadTuning tuning) {}

    private record Running(BusLoop node, List<ServiceRegistration<?>> services) {}

    private final BundleContext context;
    private final Map<ServiceReference<CanTransport>, Running> running = new LinkedHashMap<>();
    private final Map<ServiceReference<CanTransport>, CanTransport> spare = new LinkedHashMap<>();
    private Choices choices;

    @Activate
    public NodeComponent(BundleContext context, Map<String, Object> properties) {
        this.context = context;
        this.choices = read(properties)
                // A mistake in another key must not put the gateway on the bus under another identity.
                .or(() -> read(Map.of("name", properties.getOrDefault("name", ""))))
                .or(() -> read(Map.of()))
                .orElseThrow();
    }

    @Modified
    synchronized void modified(Map<String, Object> properties) {
        Choices wanted = read(properties).orElse(choices);
        if (!wanted.equals(choices)) {
            choices = wanted;
            Map.copyOf(running).forEach((reference, old) -> {
                leave(reference);
                addTransport(old.node().transport(), reference);
            });
        }
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            target = "(&(bus=*)(!" + CanTransport.MEDIA + "))")
    synchronized void addTransport(CanTransport transport, ServiceReference<CanTransport> reference) {
        String bus = String.valueOf(reference.getProperty(CanTransport.BUS));
        if (running.values().stream().anyMatch(other -> other.node().bus().equals(bus))) {
            LOG.error("Two transports have the bus name {}; the second is not used until the first has gone", bus);
            spare.put(reference, transport);
            return;
        }
        BusLoop node = BusLoop.start(bus, choices.name(), transport, choices.tuning());
        LOG.info(
                "Node {} is on {}, at {}",
                choices.name(),
                bus,
                Units.bitrate(transport.timing().bitrate()));
        Dictionary<String, Object> properties = FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, bus));
        running.put(
                reference,
                new Running(
                        node,
                        List.of(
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
        if (spare.remove(reference) != null) {
            return;
        }
        leave(reference);
        spare.keySet().stream()
                .filter(other ->
                        Objects.equals(other.getProperty(CanTransport.BUS), reference.getProperty(CanTransport.BUS)))
                .findFirst()
                .ifPresent(heir -> addTransport(Objects.requireNonNull(spare.remove(heir)), heir));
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

    private Optional<Choices> read(Map<String, Object> properties) {
        try {
            Settings settings = new Settings(properties, Config.class);
            ThreadTuning tuning = new ThreadTuning(
                    settings.get("waiting", WaitStrategy::named),
                    settings.text("priority").isEmpty()
                            ? ThreadTuning.NO_PRIORITY
                            : settings.number("priority", 1, ThreadTuning.MAX_PRIORITY),
                    settings.text("cpu").isEmpty()
                            ? ThreadTuning.ANY_CPU
                            : settings.number("cpu", 0, ThreadTuning.MAX_CPU));
            return Optional.of(new Choices(
                    settings.get(
                            "name",
                            name -> name.isEmpty()
                                    ? DefaultNodeName.in(DataFolder.of(context))
                                    : Names.check("node name", name)),
                    tuning));
        } catch (IllegalArgumentException e) {
            LOG.error("The configuration {} is refused, and changes nothing: {}", PID, e.getMessage());
            return Optional.empty();
        }
    }
}
