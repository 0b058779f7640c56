package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Chooses the phases that users left open, so that the hard windows are evenly filled. */
public final class PhaseChooser {
    /** A slow stream starts within this many cycles, and not at any point of its long period. */
    private static final int MAX_DELAY_CYCLES = 128;

    private PhaseChooser() {}

    /** Returns the first cycle, from the given one, that is in this phase. */
    public static long firstRelease(long notBefore, long phase, int period) {
        return notBefore + Math.floorMod(phase - notBefore, period);
    }

    /**
     * Returns the first releases that a new stream could have, starting with the one whose cycles the other streams
     * load least. Two streams meet only if their phases agree modulo the greatest common divisor of their periods.
     */
    public static long[] candidates(Backlog backlog, int period, long notBefore) {
        double[] overlapNs = new double[Math.min(period, MAX_DELAY_CYCLES)];
        for (int i = 0; i < backlog.size(); i++) {
            PeriodicStream other = backlog.stream(i);
            long common = Arithmetic.gcd(period, other.period());
            for (long delay = Math.floorMod(backlog.release(i) - notBefore, common);
                    delay < overlapNs.length;
                    delay += common) {
                overlapNs[(int) delay] += other.loadNs() * (double) common;
            }
        }
        return IntStream.range(0, overlapNs.length)
                .boxed()
                .sorted(Comparator.comparingDouble(delay -> overlapNs[delay]))
                .mapToLong(delay -> notBefore + delay)
                .toArray();
    }
}
