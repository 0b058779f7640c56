package dev.cantus.cli;

import dev.cantus.node.runtime.Tuning;
import dev.cantus.node.runtime.Waiting;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for how a bus thread keeps time, for a subcommand to mix in. */
final class TuningOptions {
    @Option(names = "--waiting", paramLabel = "HOW", description = "How the bus thread waits: sleep, hybrid or spin.")
    private @Nullable String waiting;

    @Option(names = "--priority", paramLabel = "N", description = "Give it a real-time priority, from 1 to 99.")
    private int priority = Tuning.NO_PRIORITY;

    @Option(names = "--cpu", paramLabel = "N", description = "Pin it to this processor.")
    private int cpu = Tuning.ANY_CPU;

    /** With a real-time priority, the default is always the hybrid. */
    Tuning tuning(Waiting byDefault) {
        return new Tuning(
                waiting != null ? Waiting.named(waiting) : priority != Tuning.NO_PRIORITY ? Waiting.HYBRID : byDefault,
                priority,
                cpu);
    }
}
