package dev.cantus.master.runtime;

import dev.cantus.master.Commission;
import dev.cantus.master.PolicyGuard;
import dev.cantus.master.Resumption;
import dev.cantus.protocol.Signal;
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
record Launch(Commission commission, Instant cycleZero) {
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(30);

    /** Returns a start at cycle 0, now. */
    static Launch fresh(Commission commission) {
        return new Launch(commission, Instant.now());
    }

    /**
     * Returns a start from what was stored: unchanged if the rules are the same and any of the policies can prove that,
     * and otherwise admitted afresh.
     */
    static Verdict<Launch> from(Snapshot stored, BusRules rules, List<SchedulingPolicy> policies, GuestThread guest) {
        if (stored.bus().equals(rules.bus())) {
            for (SchedulingPolicy policy : Stream.concat(
                            Stream.of(FallbackPolicy.POLICY), policies.stream().map(guest::watched))
                    .toList()) {
                long cycle = stored.cycleAfter(Instant.now());
                try {
                    Verdict<Commission> resumed =
                            guest.run(() -> Resumption.unchanged(rules, policy, stored.roster(), cycle), PROOF_LIMIT);
                    if (resumed.fits()) {
                        return new Verdict.Fits<>(resuming(resumed.get(), stored));
                    }
                } catch (PolicyGuard.Failure failure) {
                    // It will be refused, with the reason, if it is ever chosen.
                }
            }
        }
        return Resumption.readmitted(
                        rules,
                        FallbackPolicy.POLICY,
                        stored.roster(),
                        newEpoch(stored.roster().epoch()))
                .then(commission -> new Verdict.Fits<>(fresh(commission)));
    }

    static int newEpoch(int old) {
        return (old + 1 + new SecureRandom().nextInt(Signal.EPOCHS - 1)) % Signal.EPOCHS;
    }

    /** Returns when the commission's cycle starts, on the clock of {@link System#nanoTime()}. */
    long firstCycleNs() {
        return System.nanoTime()
                + Duration.between(Instant.now(), cycleZero.plus(sinceCycleZero(commission)))
                        .toNanos();
    }

    private static Launch resuming(Commission proven, Snapshot stored) {
        Commission commission =
                new Commission(proven.roster(), proven.timetable().withoutPolicy(), Map.of());
        Instant latest = Instant.now().plusNanos(stored.bus().cycleNs()).minus(sinceCycleZero(commission));
        return new Launch(commission, stored.cycleZero().isAfter(latest) ? latest : stored.cycleZero());
    }

    private static Duration sinceCycleZero(Commission commission) {
        ProvenRequirements timetable = commission.timetable();
        return Duration.ofNanos(timetable.rules().bus().cycleNs())
                .multipliedBy(timetable.requirements().periodic().cycle());
    }
}
