package dev.cantus.scheduling.analysis.comparison;

import dev.cantus.scheduling.analysis.Arithmetic;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * Response times on a CAN bus that has nothing but arbitration, after Davis, Burns, Bril and Lukkien (2007). It assumes
 * no jitter, no errors, and controllers that always offer their most urgent frame.
 */
public final class PlainCanAnalysis {
    /** Only a load within a hair of the whole bus takes so many steps. Its busy period is taken as endless. */
    private static final int MAX_STEPS = 200_000;

    /**
     * One kind of frame.
     *
     * @param rank the lower wins arbitration, and equals count against each other
     * @param periodNs {@link #NO_PERIOD} if its rate is unknown, so that it can count only as blocking
     */
    public record Frame(long rank, long costNs, long periodNs) {
        public static final long NO_PERIOD = 0;

        public double load() {
            return periodNs == NO_PERIOD ? 0 : (double) costNs / periodNs;
        }
    }

    private final List<Frame> frames;
    private final long bitNs;

    public PlainCanAnalysis(List<Frame> frames, long bitNs) {
        this.frames = List.copyOf(frames);
        this.bitNs = bitNs;
    }

    /** Returns an identifier's rank: its first 11 bits decide, then the shorter format wins, and then the rest decide. */
    public static long rank(int id, boolean extended) {
        return extended ? ((long) (id >>> 18) << 19) | (1 << 18) | (id & 0x3FFFF) : (long) id << 19;
    }

    /** Returns the longest from a periodic frame's release to its end, or nothing if that has no bound. */
    public OptionalLong responseNs(int index) {
        Frame own = frames.get(index);
        List<Frame> rivals = IntStream.range(0, frames.size())
                .filter(i -> i != index)
                .mapToObj(frames::get)
                .filter(frame -> frame.rank() <= own.rank() && frame.periodNs() != Frame.NO_PERIOD)
                .toList();
        if (own.load() + rivals.stream().mapToDouble(Frame::load).sum() > 1 + 1e-9) {
            return OptionalLong.empty();
        }
        long blockingNs = frames.stream()
                .filter(frame -> frame.rank() > own.rank())
                .mapToLong(Frame::costNs)
                .max()
                .orElse(0);
        return busyPeriodNs(own, rivals, blockingNs).stream()
                .map(busyNs -> slowestInstanceNs(own, rivals, blockingNs, busyNs))
                .findFirst();
    }

    private static OptionalLong busyPeriodNs(Frame own, List<Frame> rivals, long blockingNs) {
        long busyNs = own.costNs();
        for (int step = 0; step < MAX_STEPS; step++) {
            long nextNs = blockingNs + demandNs(own, busyNs) + demandNs(rivals, busyNs);
            if (nextNs == busyNs) {
                return OptionalLong.of(busyNs);
            }
            busyNs = nextNs;
        }
        return OptionalLong.empty();
    }

    /** An instance holds up rivals, which then hold up the next one. So the first need not be the slowest. */
    private long slowestInstanceNs(Frame own, List<Frame> rivals, long blockingNs, long busyNs) {
        long worstNs = 0;
        long startNs = 0;
        for (long instance = 0; instance * own.periodNs() < busyNs; instance++) {
            long lastNs;
            do {
                lastNs = startNs;
                startNs = blockingNs + instance * own.costNs() + demandNs(rivals, lastNs + bitNs);
            } while (startNs != lastNs);
            worstNs = Math.max(worstNs, startNs + own.costNs() - instance * own.periodNs());
        }
        return worstNs;
    }

    private static long demandNs(List<Frame> frames, long withinNs) {
        return frames.stream().mapToLong(frame -> demandNs(frame, withinNs)).sum();
    }

    private static long demandNs(Frame frame, long withinNs) {
        return Arithmetic.ceilDiv(withinNs, frame.periodNs()) * frame.costNs();
    }
}
