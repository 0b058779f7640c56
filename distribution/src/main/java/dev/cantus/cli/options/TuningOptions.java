package dev.cantus.cli.options;

import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.WaitStrategy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for how a bus thread keeps time, for a subcommand to mix in. */
public final class TuningOptions {
    @Option(names = "--waiting", paramLabel = "HOW", description = "How the bus thread waits: sleep, hybrid or spin.")
    private @Nullable String waiting;

    @Option(names = "--priority", paramLabel = "N", description = "Give it a real-time priority, from 1 to 99.")
    private int priority = ThreadTuning.NO_PRIORITY;

    @Option(names = "--cpu", paramLabel = "N", description = "Pin it to this processor.")
    private int cpu = ThreadTuning.ANY_CPU;

    /** With a real-time priority, the default is always the hybrid. */
    public ThreadTuning tuning(WaitStrategy byDefault) {
        return new ThreadTuning(
                waiting != null
                        ? WaitStrategy.named(waiting)
                        : priority != ThreadTuning.NO_PRIORITY ? WaitStrategy.HYBRID : byDefault,
                priority,
                cpu);
    }
}
