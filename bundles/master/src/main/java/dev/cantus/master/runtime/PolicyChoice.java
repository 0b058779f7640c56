package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import dev.cantus.master.PolicyGuard;
import dev.cantus.protocol.Names;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Fallback;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the wanted policy in force as policy bundles come and go. It runs on the planner's thread. */
final class PolicyChoice {
    private static final Logger LOG = LoggerFactory.getLogger(PolicyChoice.class);
    private static final Duration NAME_LIMIT = Duration.ofSeconds(2);

    /** A service, and the same behind the guard. */
    private record Offer(SchedulingPolicy service, SchedulingPolicy watched) {}

    private final Master master;
    private final GuestThread guest;
    private final List<Offer> offers = new ArrayList<>();
    private String wanted;
    private String note = "";

    PolicyChoice(Master master, GuestThread guest, String wanted) {
        this.master = master;
        this.guest = guest;
        this.wanted = wanted;
    }

    String wanted() {
        return wanted;
    }

    MasterService.Policies standing() {
        boolean absent = find(wanted).isEmpty() && note.isEmpty();
        return new MasterService.Policies(
                master.policy().name(), wanted, names(), absent ? "no bundle offers the policy " + wanted : note);
    }

    void add(SchedulingPolicy service) {
        try {
            String name = guest.run(() -> Names.check("policy name", service.name()), NAME_LIMIT);
            if (name.equals(Fallback.POLICY.name())) {
                throw new PolicyGuard.Failure(name + " is the name of the built-in policy");
            }
            offers.add(0, new Offer(service, guest.watched(service, name)));
            if (name.equals(wanted)) {
                useUnasked(name);
            }
        } catch (PolicyGuard.Failure failure) {
            report("the policy " + service.getClass().getName() + " has no usable name: " + failure.what());
        }
    }

    void remove(SchedulingPolicy service) {
        boolean active =
                offers.stream().anyMatch(offer -> offer.service() == service && offer.watched() == master.policy());
        offers.removeIf(offer -> offer.service() == service);
        if (active) {
            master.setPolicyAside("its bundle has gone");
            find(wanted).ifPresent(another -> useUnasked(wanted));
        }
    }

    /** Takes note that the master has set the active policy aside. It stays so until it is chosen or offered anew. */
    void onSetAside(String name, String why) {
        report("the policy " + name + " was set aside, because " + why + "; the fallback carries on");
    }

    Verdict<Timetable> use(String name, boolean dryRun) {
        Optional<SchedulingPolicy> policy = find(name);
        if (policy.isEmpty()) {
            return new Verdict.Unfit<>("no bundle offers it; there are " + String.join(", ", names()));
        }
        if (guest.isExhausted()) {
            return new Verdict.Unfit<>("too many threads are stuck in policies that hung; restart the gateway");
        }
        Verdict<Timetable> verdict = dryRun ? master.tryPolicy(policy.get()) : master.usePolicy(policy.get());
        if (verdict.fits() && !dryRun) {
            wanted = name;
            note = "";
            LOG.info("The policy is now {}", name);
        }
        return verdict;
    }

    /** Follows the configuration, which may name a policy whose jar is still on its way. Returns why not, if not. */
    Optional<String> want(String name) {
        if (find(name).isEmpty()) {
            wanted = name;
            report("no bundle offers the policy " + name + " yet, so "
                    + master.policy().name() + " carries on");
            return Optional.empty();
        }
        Verdict<Timetable> verdict = use(name, false);
        return verdict.fits() ? Optional.empty() : Optional.of("policy: " + verdict.reason());
    }

    private void useUnasked(String name) {
        Verdict<Timetable> verdict = use(name, false);
        if (!verdict.fits()) {
            report("the policy " + name + " was refused, because " + verdict.reason() + "; "
                    + master.policy().name() + " carries on");
        }
    }

    /** Of several with one name, the latest counts. */
    private Optional<SchedulingPolicy> find(String name) {
        return offers.stream()
                .map(Offer::watched)
                .filter(policy -> policy.name().equals(name))
                .findFirst();
    }

    private List<String> names() {
        return offers.stream()
                .map(offer -> offer.watched().name())
                .distinct()
                .sorted()
                .toList();
    }

    private void report(String what) {
        note = what;
        LOG.warn("{}", Character.toUpperCase(what.charAt(0)) + what.substring(1));
    }
}
