package dev.cantus.cli.offline;

import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.network.text.BadInputException;
import java.time.Duration;
import java.util.function.Supplier;

/** Runs work that calls a policy, whose failure is the user's bad input. */
final class PolicyCall {
    private PolicyCall() {}

    static <T> T run(String policy, Supplier<T> work) throws BadInputException {
        try {
            return PolicyRunner.INLINE.run(work, Duration.ZERO);
        } catch (PolicyRunner.Failure e) {
            throw new BadInputException("the policy " + policy, e.what());
        }
    }
}
