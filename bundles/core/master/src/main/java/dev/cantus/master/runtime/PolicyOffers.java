package dev.cantus.master.runtime;

import dev.cantus.master.PolicyGuard;
import dev.cantus.protocol.Names;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The policy services of this gateway, each behind the guard. It is for the planner's thread. */
final class PolicyOffers {
    private static final Duration NAME_LIMIT = Duration.ofSeconds(2);

    private record Offer(SchedulingPolicy service, SchedulingPolicy watched) {}

    private final GuestThread guest;
    private final List<Offer> offers = new ArrayList<>();

    PolicyOffers(GuestThread guest) {
        this.guest = guest;
    }

    /** Returns the service's name, if it has a usable one. */
    String add(SchedulingPolicy service) throws PolicyGuard.Failure {
        String name = guest.run(() -> Names.check("policy name", service.name()), NAME_LIMIT);
        if (name.equals(FallbackPolicy.POLICY.name())) {
            throw new PolicyGuard.Failure(name + " is the name of the built-in policy");
        }
        offers.add(0, new Offer(service, guest.watched(service, name)));
        return name;
    }

    /** Returns whether the service was behind the given policy. */
    boolean remove(SchedulingPolicy service, SchedulingPolicy active) {
        boolean wasActive = offers.stream().anyMatch(offer -> offer.service() == service && offer.watched() == active);
        offers.removeIf(offer -> offer.service() == service);
        return wasActive;
    }

    /** Of several with one name, the latest counts. */
    Optional<SchedulingPolicy> find(String name) {
        return offers.stream()
                .map(Offer::watched)
                .filter(policy -> policy.name().equals(name))
                .findFirst();
    }

    List<String> names() {
        return offers.stream()
                .map(offer -> offer.watched().name())
                .distinct()
                .sorted()
                .toList();
    }

    boolean isExhausted() {
        return guest.isExhausted();
    }
}
