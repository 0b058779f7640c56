package dev.cantus.cli.bundles;

import dev.cantus.supervision.BundleState;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** Asks Declarative Services how a bundle's components are doing. The framework calls a bundle active whatever they do. */
public final class ComponentStates {
    /** A component that was not seen starting for so long has started in between. */
    private static final long GAP_NS = 5_000_000_000L;

    private record Starting(long sinceNs, long seenNs) {}

    private final Services services;
    private final Map<Long, Starting> starting = new ConcurrentHashMap<>();

    public ComponentStates(Services services) {
        this.services = services;
    }

    BundleState stateOf(Bundle bundle, Duration limit) {
        if (bundle.getHeaders("").get("Service-Component") == null) {
            return BundleState.RUNNING;
        }
        return services.all(ServiceComponentRuntime.class).stream()
                .findFirst()
                .map(runtime -> stateOf(runtime, bundle, limit))
                .orElse(BundleState.starting("Declarative Services is not running"));
    }

    /** Returns what a component has thrown that was started with such properties, if one has. */
    public Optional<String> failureWith(Predicate<Map<String, Object>> properties) {
        return services.all(ServiceComponentRuntime.class).stream()
                .flatMap(runtime -> runtime.getComponentDescriptionDTOs().stream()
                        .flatMap(description -> runtime.getComponentConfigurationDTOs(description).stream()))
                .filter(component -> component.state == ComponentConfigurationDTO.FAILED_ACTIVATION
                        && properties.test(component.properties))
                .findFirst()
                .map(ComponentStates::failureOf);
    }

    private static String failureOf(ComponentConfigurationDTO component) {
        return "its component " + component.description.name + " threw " + Causes.ofTrace(component.failure);
    }

    private BundleState stateOf(ServiceComponentRuntime runtime, Bundle bundle, Duration limit) {
        Collection<ComponentDescriptionDTO> described = runtime.getComponentDescriptionDTOs(bundle);
        if (described.isEmpty()) {
            return bundle.getHeaders("").get("Service-Component").isBlank()
                            || bundle.getHeaders("").get("Service-Component").contains("*")
                    ? BundleState.RUNNING
                    : BundleState.failed("the descriptions of its components cannot be used; the log says why");
        }
        List<ComponentConfigurationDTO> configured = described.stream()
                .flatMap(description -> runtime.getComponentConfigurationDTOs(description).stream())
                .filter(component -> component.state != ComponentConfigurationDTO.UNSATISFIED_CONFIGURATION)
                .toList();
        if (!configured.isEmpty()) {
            return BundleState.worstOf(configured.stream().map(component -> stateOf(component, limit)));
        }
        return BundleState.worstOf(described.stream()
                .filter(description -> description.defaultEnabled)
                .map(description ->
                        BundleState.waiting("it waits for etc/" + description.configurationPid[0] + ".cfg")));
    }

    private BundleState stateOf(ComponentConfigurationDTO component, Duration limit) {
        String name = component.description.name;
        if (component.state == ComponentConfigurationDTO.SATISFIED && component.description.immediate) {
            long nowNs = System.nanoTime();
            starting.values().removeIf(other -> nowNs - other.seenNs > GAP_NS);
            Starting seen = starting.merge(
                    component.id, new Starting(nowNs, nowNs), (before, now) -> new Starting(before.sinceNs, nowNs));
            return nowNs - seen.sinceNs < limit.toNanos()
                    ? BundleState.starting("its component " + name + " is starting")
                    : BundleState.failed("its component " + name + " has not started within "
                            + Units.time(limit.toNanos()) + interrupt(component));
        }
        starting.remove(component.id);
        return switch (component.state) {
            case ComponentConfigurationDTO.FAILED_ACTIVATION -> BundleState.failed(failureOf(component));
            case ComponentConfigurationDTO.UNSATISFIED_REFERENCE ->
                BundleState.waiting("it waits for " + missing(component));
            default -> BundleState.RUNNING;
        };
    }

    /**
     * A component that has waited for a bus starts on the thread that brings the bus, and holds up all else that waits for
     * it. Returns where it was, as the rest of a sentence.
     */
    private static String interrupt(ComponentConfigurationDTO component) {
        for (var thread : Thread.getAllStackTraces().entrySet()) {
            if (Stream.of(thread.getValue())
                    .map(StackTraceElement::getClassName)
                    .dropWhile(type -> !type.equals(component.description.implementationClass))
                    .anyMatch(type -> type.startsWith("org.apache.felix.scr."))) {
                thread.getKey().interrupt();
                return ", and blocks in " + Causes.placeIn(thread.getValue());
            }
        }
        return "";
    }

    private static String missing(ComponentConfigurationDTO component) {
        return Stream.of(component.unsatisfiedReferences)
                .flatMap(lack -> Stream.of(component.description.references)
                        .filter(reference -> reference.name.equals(lack.name))
                        .map(reference -> (reference.interfaceName.equals("dev.cantus.api.EventChannels")
                                        ? "a bus"
                                        : "a service " + reference.interfaceName)
                                + (lack.target == null ? "" : " with " + lack.target)))
                .distinct()
                .collect(Collectors.joining(" and "));
    }
}
