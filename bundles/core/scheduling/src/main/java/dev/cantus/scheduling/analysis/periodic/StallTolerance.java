package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.PeriodicStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * Proves how long a host may stall without a periodic stream losing an instance, given that the master names missed
 * instances again in whatever room its hard windows have left.
 *
 * <p>A stall of m - 1 cycles touches at most m, and all that was planned in those is taken as missed. A later window that
 * passes an instance over was too full for its frame. So if r windows pass it over, they have carried more than r times the
 * window less that frame. That is ruled out if so much has not been missed or planned by then. The order in which the master
 * takes the missed instances does not matter.
 */
public final class StallTolerance {
    private static final long RECOVERY_NS = 1_000_000_000L;
    private static final int MIN_RECOVERY_CYCLES = 8;

    /** It keeps the work small where cycles are very short. */
    private static final int MAX_CYCLES = 1024;

    private final BusParameters bus;
    private final List<PeriodicStream> streams;
    private final long windowNs;
    private final int[] worstCases;
    private final long oneOfEachNs;

    /** By a number of cycles, the most that is planned in so many in a row. */
    private final long[] plannedNs;

    /** With {@code backups}, another master may go on in the fallback's order, so the policy's own does not count. */
    public StallTolerance(
            BusParameters bus, List<PeriodicStream> streams, DeadlineProof proof, long windowNs, boolean backups) {
        this.bus = bus;
        this.streams = streams;
        this.windowNs = windowNs;
        this.oneOfEachNs = streams.stream().mapToLong(PeriodicStream::costNs).sum();
        int longestDeadline =
                streams.stream().mapToInt(PeriodicStream::deadline).max().orElse(0);
        this.plannedNs = new long[1 + Math.min(longestDeadline, Math.min(MAX_CYCLES, recoveryCycles(bus)))];
        boolean orderIsKnown = proof.exact()
                && (!backups || IntStream.range(0, streams.size()).allMatch(i -> proof.worstCaseCycles(i) == 1));
        int busyCycles = orderIsKnown ? Integer.MAX_VALUE : busyCycles();
        this.worstCases = new int[streams.size()];
        Arrays.setAll(
                worstCases,
                i -> orderIsKnown
                        ? proof.worstCaseCycles(i)
                        : Math.min(busyCycles, streams.get(i).deadline()));
        long heaviestNs = orderIsKnown ? proof.heaviestWindowNs() : windowNs;
        Arrays.setAll(plannedNs, cycles -> Math.min(cycles * heaviestNs, releasedNs(i -> cycles + worstCases[i] - 1L)));
    }

    /** Returns for how many cycles the master goes on naming a stream again that does not answer. Nodes doubt their streams after that. */
    public static int recoveryCycles(BusParameters bus) {
        return (int) Math.max(MIN_RECOVERY_CYCLES, RECOVERY_NS / bus.cycleNs());
    }

    /** Returns the tolerance of the stream at this index. */
    public long ns(int index) {
        int cyclesLeft = Math.min(plannedNs.length - 1, streams.get(index).deadline() - worstCases[index] + 1);
        int survived = 0;
        // A host that sleeps through more frames than its port keeps has to announce its streams again.
        int most = (int) Math.min(cyclesLeft - 1, BusParameters.RECEIVE_FRAMES * bus.shortestFrameNs() / bus.cycleNs());
        while (survived < most) {
            int lost = (survived + most + 1) / 2;
            if (recovers(streams.get(index).costNs(), lost, cyclesLeft - lost)) {
                survived = lost;
            } else {
                most = lost - 1;
            }
        }
        return Math.max(0, survived - 1) * bus.cycleNs();
    }

    private boolean recovers(long frameNs, int lost, int cyclesLeft) {
        for (int cycles = 1; cycles <= cyclesLeft; cycles++) {
            long demandNs = Math.min(plannedNs[lost + cycles], oneOfEachNs + plannedNs[cycles]);
            if (demandNs - frameNs <= cycles * (windowNs - frameNs)) {
                return true;
            }
        }
        return false;
    }

    /** Returns the most cycles that pass, in any order, until no instance waits. */
    private int busyCycles() {
        long fullNs = windowNs
                - streams.stream().mapToLong(PeriodicStream::costNs).max().orElse(0);
        return IntStream.range(1, plannedNs.length)
                .filter(cycles -> releasedNs(i -> cycles) <= (cycles - 1) * fullNs + windowNs)
                .findFirst()
                .orElse(Integer.MAX_VALUE);
    }

    private long releasedNs(IntToLongFunction withinCycles) {
        long sumNs = 0;
        for (int i = 0; i < streams.size(); i++) {
            sumNs += streams.get(i).costNs()
                    * Arithmetic.ceilDiv(
                            withinCycles.applyAsLong(i), streams.get(i).period());
        }
        return sumNs;
    }
}
