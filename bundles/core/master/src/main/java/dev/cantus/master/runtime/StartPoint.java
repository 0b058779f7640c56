package dev.cantus.master.runtime;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.Resumption;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a master is about to start from, and when.
 *
 * @param cycleZero when cycle 0 started or starts, by the wall clock
 */
record StartPoint(InitialTables initialTables, Instant cycleZero) {
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(30);

    /** Returns a start at cycle 0, now. */
    static StartPoint fresh(InitialTables initialTables) {
        return new StartPoint(initialTables, Instant.now());
    }

    /**
     * Returns a start from what was stored: unchanged if the rules are the same and any of the policies can prove that,
     * and otherwise admitted afresh.
     */
    static Verdict<StartPoint> from(
            StoredState stored, BusRules rules, List<SchedulingPolicy> policies, PolicyThread policyThread) {
        if (stored.bus().equals(rules.bus())) {
            for (SchedulingPolicy policy : Stream.concat(
                            Stream.of(FallbackPolicy.POLICY), policies.stream().map(policyThread::watched))
                    .toList()) {
                long cycle = stored.cycleAfter(Instant.now());
                try {
                    Verdict<InitialTables> resumed = policyThread.run(
                            () -> Resumption.unchanged(rules, policy, stored.roster(), cycle), PROOF_LIMIT);
                    if (resumed.fits()) {
                        return new Verdict.Fits<>(resuming(resumed.get(), stored));
                    }
                } catch (PolicyRunner.Failure failure) {
                    // It will be refused, with the reason, if it is ever chosen.
                }
            }
        }
        return Resumption.readmitted(
                        rules,
                        FallbackPolicy.POLICY,
                        stored.roster(),
                        newEpoch(stored.roster().epoch()))
                .then(initialTables -> new Verdict.Fits<>(fresh(initialTables)));
    }

    static int newEpoch(int old) {
        return (old + 1 + new SecureRandom().nextInt(ControlWord.EPOCHS - 1)) % ControlWord.EPOCHS;
    }

    /** Returns when the cycle of the initial tables starts, on the clock of {@link System#nanoTime()}. */
    long firstCycleNs() {
        return System.nanoTime()
                + Duration.between(Instant.now(), cycleZero.plus(sinceCycleZero(initialTables)))
                        .toNanos();
    }

    private static StartPoint resuming(InitialTables resumed, StoredState stored) {
        InitialTables initialTables =
                new InitialTables(resumed.roster(), resumed.proven().withoutPolicy(), Map.of());
        Instant latest = Instant.now().plusNanos(stored.bus().cycleNs()).minus(sinceCycleZero(initialTables));
        return new StartPoint(initialTables, stored.cycleZero().isAfter(latest) ? latest : stored.cycleZero());
    }

    private static Duration sinceCycleZero(InitialTables initialTables) {
        ProvenRequirements proven = initialTables.proven();
        return Duration.ofNanos(proven.rules().bus().cycleNs())
                .multipliedBy(proven.requirements().periodic().cycle());
    }
}
