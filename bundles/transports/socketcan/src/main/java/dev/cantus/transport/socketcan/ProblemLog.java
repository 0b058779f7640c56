package dev.cantus.transport.socketcan;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Tells of each problem once. One that comes and goes, as with a loose wire, is news again after a minute's absence. */
final class ProblemLog {
    private static final long MEMORY_NS = 60_000_000_000L;

    private final Consumer<String> warning;
    private final Runnable recovery;
    private final Map<InterfaceProblem, Long> lastSeenNs = new HashMap<>();
    private List<InterfaceProblem> current = List.of();
    private boolean owesRecovery = true;

    ProblemLog(Consumer<String> warning, Runnable recovery) {
        this.warning = warning;
        this.recovery = recovery;
    }

    void update(List<InterfaceProblem> problems, long nowNs) {
        current.forEach(problem -> lastSeenNs.put(problem, nowNs));
        lastSeenNs.values().removeIf(seenNs -> nowNs - seenNs > MEMORY_NS);
        current = problems;
        for (InterfaceProblem problem : problems) {
            if (!lastSeenNs.containsKey(problem)) {
                warning.accept(problem.text());
                owesRecovery |= problem.stopsSending();
            }
        }
        if (owesRecovery && problems.stream().noneMatch(InterfaceProblem::stopsSending)) {
            owesRecovery = false;
            recovery.run();
        }
    }
}
