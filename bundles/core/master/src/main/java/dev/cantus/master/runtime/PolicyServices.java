package dev.cantus.master.runtime;

import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.protocol.Names;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The policy services of this gateway, each behind the runner. It is for the planner's thread. */
final class PolicyServices {
    private static final Duration NAME_LIMIT = Duration.ofSeconds(2);

    private record Service(SchedulingPolicy service, SchedulingPolicy watched) {}

    private final PolicyThread policyThread;
    private final List<Service> services = new ArrayList<>();

    PolicyServices(PolicyThread policyThread) {
        this.policyThread = policyThread;
    }

    /** Returns the service's name, if it has a usable one. */
    String add(SchedulingPolicy service) throws PolicyRunner.Failure {
        String name = policyThread.run(() -> Names.check("policy name", service.name()), NAME_LIMIT);
        if (name.equals(FallbackPolicy.POLICY.name())) {
            throw new PolicyRunner.Failure(name + " is the name of the built-in policy");
        }
        services.add(0, new Service(service, policyThread.watched(service, name)));
        return name;
    }

    /** Returns whether the service was behind the given policy. */
    boolean remove(SchedulingPolicy service, SchedulingPolicy active) {
        boolean wasActive =
                services.stream().anyMatch(offer -> offer.service() == service && offer.watched() == active);
        services.removeIf(offer -> offer.service() == service);
        return wasActive;
    }

    /** Of several with one name, the latest counts. */
    Optional<SchedulingPolicy> find(String name) {
        return services.stream()
                .map(Service::watched)
                .filter(policy -> policy.name().equals(name))
                .findFirst();
    }

    /** Returns the service behind {@link #find}. */
    Optional<SchedulingPolicy> serviceOf(String name) {
        return services.stream()
                .filter(offer -> offer.watched().name().equals(name))
                .map(Service::service)
                .findFirst();
    }

    List<String> names() {
        return services.stream()
                .map(offer -> offer.watched().name())
                .distinct()
                .sorted()
                .toList();
    }

    boolean isExhausted() {
        return policyThread.isExhausted();
    }
}
