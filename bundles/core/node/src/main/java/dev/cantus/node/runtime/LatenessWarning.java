package dev.cantus.node.runtime;

import dev.cantus.support.metrics.HostLateness;
import dev.cantus.support.text.Units;
import java.util.Optional;

/** Tells the log, now and then, that the host has not kept its budget. It is for the delivery thread. */
final class LatenessWarning {
    private static final long FIRST_LOOK_NS = 10_000_000_000L;
    private static final long QUIET_NS = 60_000_000_000L;

    private final HostLateness lateness;
    private long nextLookNs;
    private long told;

    LatenessWarning(HostLateness lateness, long nowNs) {
        this.lateness = lateness;
        this.nextLookNs = nowNs + FIRST_LOOK_NS;
    }

    /** Returns a warning, if one is due. */
    Optional<String> look(long nowNs) {
        long late = lateness.overBudget() - told;
        if (nowNs < nextLookNs || late == 0) {
            return Optional.empty();
        }
        told += late;
        nextLookNs = nowNs + QUIET_NS;
        return Optional.of(
                "the host woke later than its host-latency %d times, at worst so far by %s; deadlines hold only within it, and 'cantus calibrate' proposes one"
                        .formatted(late, Units.time(lateness.worstNs())));
    }
}
