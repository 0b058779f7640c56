package dev.cantus.master.replication;

import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.Update;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.PolicyScreening;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Function;

/** The policies that this gateway has, as replication needs them: to tell versions apart, and to check triggers. */
public final class PolicyVerifier {
    private static final Duration LIMIT = Duration.ofSeconds(5);

    private final PolicyRunner runner;
    private final Function<String, Optional<SchedulingPolicy>> byName;
    private final Map<SchedulingPolicy, Verdict<Long>> fingerprints = new WeakHashMap<>();

    public PolicyVerifier(PolicyRunner runner, Function<String, Optional<SchedulingPolicy>> byName) {
        this.runner = runner;
        this.byName = byName;
    }

    /** Screens a policy, and returns the update that would choose it. */
    public Verdict<Update.Policy> screen(SchedulingPolicy policy) {
        try {
            long fingerprint =
                    policy == FallbackPolicy.POLICY ? 0 : runner.run(() -> PolicyScreening.check(policy), LIMIT);
            return new Verdict.Fits<>(new Update.Policy(policy.name(), fingerprint));
        } catch (PolicyRunner.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    public Optional<SchedulingPolicy> named(String name) {
        return name.equals(FallbackPolicy.POLICY.name()) ? Optional.of(FallbackPolicy.POLICY) : byName.apply(name);
    }

    /** Returns this gateway's policy of that name, if it orders a sample of instances just as the leader's does. */
    public Optional<SchedulingPolicy> sameAs(Update.Policy leaders) {
        return named(leaders.name()).filter(policy -> {
            Verdict<Long> own = fingerprints.computeIfAbsent(
                    policy, unused -> screen(policy).then(update -> new Verdict.Fits<>(update.fingerprint())));
            return own.fits() && own.get() == leaders.fingerprint();
        });
    }

    /** Returns whether this gateway has the leader's policy, and that would have sent another window. */
    boolean contradicts(Update.Policy leaders, RoleEvent.Sample sample) {
        Optional<SchedulingPolicy> policy = sameAs(leaders);
        try {
            return policy.isPresent()
                    && runner.run(
                            () -> {
                                ProvenRequirements proven = sample.proven();
                                WindowSelection own =
                                        new WindowSelection(sample.backlog().size());
                                new WindowPacker(
                                                policy.get(),
                                                proven.rules().bus().cycleNs(),
                                                proven.hardWindowNs(),
                                                sample.backlog().streams())
                                        .pack(sample.backlog(), own);
                                return !own.sameAs(sample.sent());
                            },
                            LIMIT);
        } catch (PolicyRunner.Failure failure) {
            fingerprints.put(policy.get(), new Verdict.Unfit<>(failure.what()));
            return false;
        }
    }
}
