package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.protocol.Answer;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.supervision.BundleState;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the wanted policy in force as policy bundles come and go, and as this master comes to lead. A backup wants what
 * the leader has chosen. It runs on the planner's thread.
 */
final class PolicyChoice {
    private static final Logger LOG = LoggerFactory.getLogger(PolicyChoice.class);

    private static final BundleState UNTRIED = BundleState.starting("the master has yet to try its policy");

    private final Master master;
    private final PolicyServices services;
    private final Map<SchedulingPolicy, BundleState> states = Collections.synchronizedMap(new IdentityHashMap<>());
    private String wanted;
    private String note = "";

    PolicyChoice(Master master, PolicyServices services, String wanted) {
        this.master = master;
        this.services = services;
        this.wanted = wanted;
    }

    String wanted() {
        return wanted;
    }

    MasterService.Policies standing() {
        String active = master.leads() ? master.policy().name() : master.chosenPolicy();
        return new MasterService.Policies(active, wanted, services.names(), note.isEmpty() ? lack() : note);
    }

    /** From any thread. */
    BundleState stateOf(SchedulingPolicy service) {
        return states.getOrDefault(service, UNTRIED);
    }

    void add(SchedulingPolicy service) {
        try {
            boolean isWanted = services.add(service).equals(wanted);
            states.put(service, isWanted && master.leads() ? UNTRIED : BundleState.RUNNING);
            if (isWanted) {
                useWanted();
            }
            master.policiesChanged();
        } catch (PolicyRunner.Failure failure) {
            report("the policy " + service.getClass().getName() + " has no usable name: " + failure.what());
            states.put(service, new BundleState(BundleState.Kind.SET_ASIDE, note));
        }
    }

    void remove(SchedulingPolicy service) {
        states.remove(service);
        if (services.remove(service, master.policy())) {
            master.setPolicyAside("its bundle has gone");
            useWanted();
        }
        master.policiesChanged();
    }

    /** Takes note that the master has set the active policy aside. It stays so until it is chosen or offered anew. */
    void onSetAside(String name, String why) {
        report("the policy " + name + " was set aside, because " + why + "; the fallback carries on");
        setState(
                name,
                new BundleState(BundleState.Kind.SET_ASIDE, "the policy " + name + " was set aside, because " + why));
    }

    void onChosen(String name) {
        if (!name.equals(FallbackPolicy.POLICY.name())) {
            wanted = name;
            note = "";
        }
    }

    void onLeading() {
        useWanted();
    }

    Verdict<MasterState> preview(String name) {
        return usable(name).then(master::tryPolicy);
    }

    CompletableFuture<Answer> use(String name) {
        Verdict<SchedulingPolicy> policy = usable(name);
        if (!policy.fits()) {
            return CompletableFuture.completedFuture(new Answer.Refused(policy.reason()));
        }
        return master.usePolicy(policy.get()).whenComplete((answer, failure) -> {
            if (failure == null && answer instanceof Answer.Granted) {
                LOG.info("The policy is now {}", name);
                setState(name, BundleState.RUNNING);
            }
        });
    }

    /** Follows the configuration, which may name a policy whose jar is still on its way. */
    CompletableFuture<Answer> want(String name) {
        if (!master.leads()) {
            if (master.chosenPolicy().equals(FallbackPolicy.POLICY.name())) {
                wanted = name;
            } else if (!name.equals(wanted)) {
                LOG.warn("This master is a backup, so the leader's policy {} stays, and not {}", wanted, name);
            }
        } else if (services.find(name).isEmpty()) {
            wanted = name;
            report("no bundle offers the policy " + name + " yet, so "
                    + master.policy().name() + " carries on; there are " + String.join(", ", services.names()));
        } else {
            return use(name)
                    .thenApply(answer -> answer instanceof Answer.Refused refused
                            ? new Answer.Refused("policy: " + refused.reason())
                            : answer);
        }
        return CompletableFuture.completedFuture(Answer.granted());
    }

    private Verdict<SchedulingPolicy> usable(String name) {
        Optional<SchedulingPolicy> policy = services.find(name);
        if (policy.isEmpty()) {
            return new Verdict.Unfit<>("no bundle offers it; there are " + String.join(", ", services.names()));
        }
        return services.isExhausted()
                ? new Verdict.Unfit<>("too many threads are stuck in policies that hung; restart the gateway")
                : new Verdict.Fits<>(policy.get());
    }

    private void useWanted() {
        String name = wanted;
        if (master.leads() && services.find(name).isPresent()) {
            var unused = use(name).thenAccept(answer -> answer.refusal().ifPresent(why -> onRefused(name, why)));
        }
    }

    private void onRefused(String name, String why) {
        String refusal = "the policy " + name + " was refused, because " + why;
        if (master.leads()) {
            report(refusal + "; " + master.policy().name() + " carries on; there are "
                    + String.join(", ", services.names()));
        }
        setState(name, master.leads() ? new BundleState(BundleState.Kind.SET_ASIDE, refusal) : BundleState.RUNNING);
    }

    private void setState(String name, BundleState state) {
        services.serviceOf(name).ifPresent(service -> states.replace(service, state));
    }

    private String lack() {
        if (services.find(wanted).isEmpty()) {
            return "no bundle offers the policy " + wanted;
        }
        return master.leads() || master.hasChosenPolicy()
                ? ""
                : "the leader has another version of the policy " + wanted;
    }

    private void report(String what) {
        note = what;
        LOG.warn("{}", Character.toUpperCase(what.charAt(0)) + what.substring(1));
    }
}
