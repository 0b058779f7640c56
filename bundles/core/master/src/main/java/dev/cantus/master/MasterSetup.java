package dev.cantus.master;

import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a master stands among the others, and what it runs its policies with.
 *
 * @param rank its turn among the masters, from 0
 * @param secondRunner runs the second planner of a fail-silent master; null for any other
 * @param policies finds one of this gateway's policies by name
 */
public record MasterSetup(
        int rank,
        PolicyRunner runner,
        @Nullable PolicyRunner secondRunner,
        Function<String, Optional<SchedulingPolicy>> policies) {
    public static MasterSetup alone(PolicyRunner runner) {
        return new MasterSetup(0, runner, null, name -> Optional.empty());
    }
}
