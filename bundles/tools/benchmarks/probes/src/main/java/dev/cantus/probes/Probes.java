package dev.cantus.probes;

import dev.cantus.management.Management;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiFunction;
import org.osgi.framework.BundleContext;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * Runs a probe by its name for some seconds, and answers with its figures. The command line shares no Cantus class with
 * the bundles, so the service has only the JDK's types.
 */
@Component(service = BiFunction.class, property = "cantus.probes=true", immediate = true)
public final class Probes implements BiFunction<String, Duration, Map<String, Double>> {
    private final BundleContext context;
    private final ConfigurationAdmin admin;
    private final Management management;

    @Activate
    public Probes(BundleContext context, @Reference ConfigurationAdmin admin, @Reference Management management) {
        this.context = context;
        this.admin = admin;
        this.management = management;
    }

    @Override
    public Map<String, Double> apply(String name, Duration length) {
        ProbeBus probeBus = new ProbeBus(context, admin, management);
        try {
            return switch (name) {
                case "trigger" -> new TriggerProbe(probeBus).byDefault(length);
                case "sleeping" -> new TriggerProbe(probeBus).sleeping(length);
                case "spinning" -> new TriggerProbe(probeBus).spinningBesideGarbage(length);
                case "bare-spinning" -> TriggerProbe.bareSpinningBesideGarbage(length);
                case "handler" -> new HandlerProbe(probeBus).run();
                case "executor" -> TriggerProbe.executor(length);
                case "allocation" -> new AllocationProbe(probeBus).run(length);
                case "delivery" -> new DeliveryProbe(probeBus).run(length);
                case "cpu" -> new CpuProbe(probeBus).run(length);
                case "soak" -> new SoakProbe(probeBus).run(length);
                default -> throw new IllegalArgumentException("there is no probe " + name);
            };
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("the probe " + name + " was cut short", e);
        }
    }
}
