package dev.cantus.master.planning;

import dev.cantus.scheduling.analysis.packing.UntrustedPolicyException;
import java.time.Duration;
import java.util.function.Supplier;

/** Runs work that calls a policy, which is a user's code: it may throw anything, or never return. */
public interface PolicyRunner {
    /** Runs the work on the caller's thread, where only a policy that throws can be caught. */
    PolicyRunner INLINE = new PolicyRunner() {
        @Override
        public <T> T run(Supplier<T> work, Duration limit) throws Failure {
            try {
                return work.get();
            } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
                throw new Failure(e);
            }
        }
    };

    /** Returns the work's result. The work must change nothing that outlives a failure. */
    <T> T run(Supplier<T> work, Duration limit) throws Failure;

    /** Says, in words for the user, what the policy did. It keeps no cause, which would hold the policy's classes. */
    final class Failure extends Exception {
        private static final long serialVersionUID = 1;

        public Failure(String what) {
            super(what);
        }

        public Failure(Throwable thrown) {
            super(thrown instanceof UntrustedPolicyException ? thrown.getMessage() : "it threw " + thrown);
        }

        public String what() {
            return String.valueOf(getMessage());
        }
    }
}
