package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the wanted policy in force as policy bundles come and go. It runs on the planner's thread. */
final class PolicyChoice {
    private static final Logger LOG = LoggerFactory.getLogger(PolicyChoice.class);

    private final Master master;
    private final GuestThread guest;
    private final String wanted;

    PolicyChoice(Master master, GuestThread guest, String wanted) {
        this.master = master;
        this.guest = guest;
        this.wanted = wanted;
    }

    void add(SchedulingPolicy policy) {
        if (policy != master.policy() && !guest.isExhausted() && policy.name().equals(wanted)) {
            Verdict<Timetable> verdict = master.usePolicy(policy);
            if (verdict.fits()) {
                LOG.info("The policy is now {}", wanted);
            } else {
                LOG.warn("The policy {} is refused: {}", wanted, verdict.reason());
            }
        }
    }

    void remove(SchedulingPolicy policy) {
        if (policy == master.policy()) {
            master.setPolicyAside("its bundle has gone");
        }
    }
}
