package dev.cantus.scheduling.analysis.comparison;

import dev.cantus.scheduling.analysis.PeriodicStream;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Condition C1 or C2 of the FTT-CAN paper: a load below the bound fits under any phasing. A load above it may still
 * fit, so admission uses neither.
 *
 * @param load the share of the bus that the streams take
 * @param bound the share that the condition allows
 * @param obstacle why the condition does not apply to these streams, if it does not
 */
public record LoadCondition(double load, double bound, Optional<String> obstacle) {
    /** Returns C1, which is for rate-monotonic order. */
    public static LoadCondition c1(List<PeriodicStream> streams, long cycleNs, long windowNs) {
        int count = Math.max(1, streams.size());
        double liuLayland = count * (Math.pow(2, 1.0 / count) - 1);
        return of(streams, cycleNs, liuLayland * (windowNs - idleNs(mayWaitByRate(streams, windowNs))));
    }

    /** Returns C2, which is for earliest deadline first. There any stream can come last, and be the one to wait. */
    public static LoadCondition c2(List<PeriodicStream> streams, long cycleNs, long windowNs) {
        boolean allFit = streams.stream().mapToLong(PeriodicStream::costNs).sum() <= windowNs;
        return of(streams, cycleNs, (double) (windowNs - (allFit ? 0 : idleNs(streams))));
    }

    public boolean holds() {
        return obstacle.isEmpty() && load < bound;
    }

    private static LoadCondition of(List<PeriodicStream> streams, long cycleNs, double allowedNs) {
        double loadNs = streams.stream().mapToDouble(PeriodicStream::loadNs).sum();
        Optional<String> obstacle = streams.stream()
                .filter(stream -> stream.deadline() < stream.period() || stream.priority() != 0)
                .findFirst()
                .map(stream -> stream.subject()
                        + (stream.priority() != 0
                                ? " has an explicit priority"
                                : " has a deadline shorter than its period"));
        return new LoadCondition(loadNs / cycleNs, Math.max(0, allowedNs) / cycleNs, obstacle);
    }

    /** The paper's X: a window can stay idle for as long as the frame that did not fit. */
    private static long idleNs(List<PeriodicStream> mayWait) {
        return mayWait.stream().mapToLong(PeriodicStream::costNs).max().orElse(0);
    }

    /** The paper's equation 5. Streams of one period may come in any order, so they count together. */
    private static List<PeriodicStream> mayWaitByRate(List<PeriodicStream> streams, long windowNs) {
        long sumNs = 0;
        for (PeriodicStream next : streams.stream()
                .sorted(Comparator.comparingInt(PeriodicStream::period))
                .toList()) {
            sumNs += next.costNs();
            if (sumNs > windowNs) {
                return streams.stream().filter(s -> s.period() >= next.period()).toList();
            }
        }
        return List.of();
    }
}
