package dev.cantus.transport.redundant;

import dev.cantus.can.CanTransport;
import dev.cantus.supervision.Problem;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.LinkedHashMap;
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

/** Offers the bus NAME for as long as there are transports named NAME.a and NAME.b. */
@Component(
        service = {},
        configurationPid = RedundantTransport.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = RedundantTransport.Config.class, factory = true)
public final class RedundantTransport {
    public static final String PID = "dev.cantus.transport.redundant";

    private static final Logger LOG = LoggerFactory.getLogger(RedundantTransport.class);

    @ObjectClassDefinition(name = "Cantus redundant bus", description = "Two buses as one")
    public @interface Config {
        @AttributeDefinition(description = "The name of the bus. Its media are the buses NAME.a and NAME.b.")
        String bus() default "can0";

        @AttributeDefinition(description = "By how much one medium may be behind the other. Keep it under a cycle.")
        String skew() default "5ms";
    }

    private record Choices(String bus, Duration skew) {}

    private record Parts(Choices choices, CanTransport a, CanTransport b) {}

    private record Running(Parts parts, ServiceRegistration<CanTransport> service, MediumFailureLog log) {}

    private final BundleContext context;
    private final ComponentConfiguration configuration;
    private final Map<CanTransport, String> media = new LinkedHashMap<>();
    private volatile List<Problem> problems = List.of();
    private @Nullable Choices choices;
    private @Nullable Running running;

    @Activate
    public RedundantTransport(BundleContext context) {
        this.context = context;
        configuration = new ComponentConfiguration(context, LOG::error);
        configuration.report(() -> problems);
    }

    @Activate
    @Modified
    synchronized void configure(Map<String, Object> properties) {
        configuration.take(properties, RedundantTransport::read, accepted -> choices = accepted);
        update();
    }

    @Deactivate
    synchronized void deactivate() {
        choices = null;
        withdraw();
        configuration.close();
    }

    @Reference(
            cardinality = ReferenceCardinality.MULTIPLE,
            policy = ReferencePolicy.DYNAMIC,
            target = CanTransport.MEDIA)
    synchronized void addMedium(CanTransport medium, Map<String, Object> properties) {
        media.put(medium, String.valueOf(properties.get(CanTransport.BUS)));
        update();
    }

    synchronized void removeMedium(CanTransport medium) {
        media.remove(medium);
        update();
    }

    private void update() {
        Choices wanted = choices;
        if (wanted == null) {
            return;
        }
        String name = wanted.bus();
        CanTransport a = medium(name + ".a");
        CanTransport b = medium(name + ".b");
        if (a == null || b == null) {
            withdraw();
            String lack = "waits for a transport with the bus name " + name + (a == null ? ".a" : ".b");
            LOG.info("{} {}", name, lack);
            problems = List.of(Problem.down("the bus " + lack, "configure one").about(name));
            return;
        }
        Parts parts = new Parts(wanted, a, b);
        if (running == null || !running.parts().equals(parts)) {
            withdraw();
            offer(name, parts);
        }
    }

    private @Nullable CanTransport medium(String name) {
        return media.keySet().stream()
                .filter(medium -> name.equals(media.get(medium)))
                .findFirst()
                .orElse(null);
    }

    private void offer(String name, Parts parts) {
        RedundantBus bus;
        try {
            bus = new RedundantBus(parts.a(), parts.b(), parts.choices().skew());
        } catch (IllegalArgumentException e) {
            LOG.error("{} cannot start: {}", name, e.getMessage());
            problems = List.of(Problem.down("the bus cannot start: " + e.getMessage(), "configure its two media alike")
                    .about(name));
            return;
        }
        problems = List.of();
        running = new Running(
                parts,
                context.registerService(
                        CanTransport.class, bus, FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, name))),
                new MediumFailureLog(name, bus));
    }

    private void withdraw() {
        Running old = running;
        running = null;
        if (old != null) {
            old.log().close();
            old.service().unregister();
        }
    }

    private static Choices read(Map<String, ?> properties) {
        Settings settings = new Settings(properties, Config.class);
        return new Choices(whole(settings.bus()), settings.get("skew", RedundantTransport::skew));
    }

    private static String whole(String name) {
        if (name.endsWith(".a") || name.endsWith(".b")) {
            throw new IllegalArgumentException("bus: '" + name + "' is the name of a medium");
        }
        return name;
    }

    private static Duration skew(String text) {
        Duration skew = Units.parseTime(text);
        if (skew.compareTo(Duration.ofNanos(100_000)) < 0 || skew.compareTo(Duration.ofSeconds(1)) > 0) {
            throw new IllegalArgumentException("'" + text + "' is not from 100 us to 1 s");
        }
        return skew;
    }
}
