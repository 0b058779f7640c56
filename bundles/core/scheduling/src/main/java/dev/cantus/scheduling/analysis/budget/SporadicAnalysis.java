package dev.cantus.scheduling.analysis.budget;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.SporadicStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Response times of sporadic streams, from {@code publish} to the end of the frame: condition C4 of the FTT-CAN paper,
 * with late hosts and control traffic counted. Every instance of a busy period is examined, since the first need not
 * be the slowest (Davis, Burns, Bril and Lukkien, 2007).
 */
public final class SporadicAnalysis {
    /** The response time of a stream that would miss its deadline. */
    public static final long LATE = Long.MAX_VALUE;

    /** A busy period that takes more steps than this to end is taken as endless, which errs on the safe side. */
    private static final int MAX_STEPS = 20_000;

    private final BusParameters bus;
    private final CycleBudget budget;
    private final List<SporadicStream> streams;
    private final SporadicDemand demand;
    private final long windowNs;
    private final long aheadNs;

    public SporadicAnalysis(CycleBudget budget, List<SporadicStream> streams, long hardWindowNs) {
        this(budget, streams, hardWindowNs, 0);
    }

    /** The last is further traffic that goes before all sporadic frames in each window. */
    public SporadicAnalysis(CycleBudget budget, List<SporadicStream> streams, long hardWindowNs, long aheadNs) {
        this(budget, streams, new SporadicDemand(streams), hardWindowNs, aheadNs);
    }

    private SporadicAnalysis(
            CycleBudget budget, List<SporadicStream> streams, SporadicDemand demand, long hardWindowNs, long aheadNs) {
        this.demand = demand;
        this.aheadNs = aheadNs;
        this.bus = budget.bus();
        this.budget = budget;
        this.streams = streams;
        this.windowNs = budget.asynchronousNs(hardWindowNs);
    }

    /** Returns the same analysis beside another hard window. */
    public SporadicAnalysis beside(long hardWindowNs) {
        return new SporadicAnalysis(budget, streams, demand, hardWindowNs, aheadNs);
    }

    public Optional<SporadicStream> firstLate() {
        return streams.stream().filter(stream -> responseNs(stream) == LATE).findFirst();
    }

    public long responseNs(SporadicStream stream) {
        return responseNs(stream, stream.deadlineNs());
    }

    /** Returns the worst case of one of the streams, or {@link #LATE} if that is beyond the limit. */
    public long responseNs(SporadicStream stream, long limitNs) {
        if (windowNs < budget.shortestAsynchronousNs()) {
            return LATE;
        }
        // Streams of equal priority count against each other.
        SporadicDemand.Kind[] level = bus.abortable() ? demand.levelOf(stream) : new SporadicDemand.Kind[0];
        SporadicDemand.Kind[] ownLevel = demand.ownLevelOf(stream);
        Service service = bus.abortable() ? arbitration(level) : burst(stream);
        long ownWork = (bus.abortable() ? stream.costNs() : 0) + service.workOfOwnFrame();
        long worstNs = 0;
        long endNs = 0;
        int instance = 0;
        for (int step = 0; step < MAX_STEPS; step++) {
            long spanNs = endNs + bus.hostLatencyNs() + 1;
            // The levels count this stream like any other, and only its instances so far belong there.
            long work = (instance + 1 - Arithmetic.ceilDiv(spanNs, stream.minIntervalNs())) * ownWork;
            for (SporadicDemand.Kind kind : level) {
                work += Arithmetic.ceilDiv(spanNs, kind.intervalNs) * kind.costNs;
            }
            for (SporadicDemand.Kind kind : ownLevel) {
                work += Arithmetic.ceilDiv(spanNs, kind.intervalNs) * kind.frames * service.workOfOwnFrame();
            }
            if (bus.abortable()) {
                work += budget.devices().interferenceNs(stream.priority(), endNs, bus.cycleNs());
            }
            long nextNs = service.finishNs(work);
            // The publisher counts its deadline and its intervals by its own clock, and the cycles are the master's.
            nextNs += nextNs == LATE ? 0 : BusParameters.driftNs(nextNs);
            if (nextNs == LATE || nextNs - instance * stream.minIntervalNs() > limitNs) {
                return LATE;
            }
            if (nextNs == endNs) {
                worstNs = Math.max(worstNs, endNs - instance * stream.minIntervalNs());
                if (endNs <= ++instance * stream.minIntervalNs()) {
                    return worstNs;
                }
            }
            endNs = nextNs;
        }
        return LATE;
    }

    /** What the bus guarantees to a level of priority, in its own unit of work. */
    private interface Service {
        /** Returns what each frame of the stream's own node adds, beyond its time on the wire. */
        long workOfOwnFrame();

        /** Returns by when, from the start of a busy period, so much work is done. */
        long finishNs(long work);
    }

    /** Where frames can be aborted they meet in arbitration, and work is time on the wire. */
    private Service arbitration(SporadicDemand.Kind[] level) {
        long lateNs = bus.hostLatencyNs();
        long frameNs = Math.max(bus.longestFrameNs(), budget.devices().blockingNs());
        // A host that is later than its mailboxes last lets the bus go to a frame of lower priority.
        long refillNs = lateNs <= (BusParameters.MAILBOXES - 1) * bus.shortestFrameNs() ? 0 : lateNs + frameNs;
        long headNs = bus.headNs() + (frameNs - bus.longestFrameNs()) + aheadNs;
        long longestOfLevelNs =
                Stream.of(level).mapToLong(kind -> kind.longestNs).max().orElseThrow();
        long tailNs = lateNs + longestOfLevelNs + bus.errorReserveNs();
        long usableNs = windowNs - headNs - tailNs;
        // The dead interval: the event comes just too late to gain anything from one window.
        long deadNs = headNs + tailNs + (bus.cycleNs() - windowNs) + headNs + budget.triggerDelayNs();
        return new Service() {
            @Override
            public long workOfOwnFrame() {
                return refillNs;
            }

            @Override
            public long finishNs(long work) {
                if (usableNs <= 0) {
                    return LATE;
                }
                long wholeWindows = (work - 1) / usableNs;
                return wholeWindows > Terms.MAX_TIME_NS * 1000 / bus.cycleNs()
                        ? LATE
                        : deadNs + wholeWindows * (bus.cycleNs() - usableNs) + work;
            }
        };
    }

    /**
     * Where frames cannot be aborted, an event may be stuck behind its own node's leftover frame until the window
     * closes. But each later window has room reserved for one burst from the node, so work is counted in frames.
     */
    private Service burst(SporadicStream stream) {
        int burst = demand.burstOf(stream.node());
        return new Service() {
            @Override
            public long workOfOwnFrame() {
                return 1;
            }

            @Override
            public long finishNs(long frames) {
                long cycles = Arithmetic.ceilDiv(frames, burst) + 1;
                return cycles > Terms.MAX_TIME_NS * 1000 / bus.cycleNs()
                        ? LATE
                        : cycles * bus.cycleNs() - bus.shortestFrameNs();
            }
        };
    }
}
