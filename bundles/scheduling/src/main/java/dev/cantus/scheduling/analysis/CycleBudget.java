package dev.cantus.scheduling.analysis;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.Trigger;
import java.util.List;
import java.util.stream.Collectors;

/**
 * How one cycle divides in the worst case, for a given set of streams.
 *
 * <pre>
 * | master late | trigger | asynchronous window | hosts late, errors | periodic frames |
 * 0                     open                  close                                  cycle
 * </pre>
 */
public final class CycleBudget {
    private final BusParameters bus;
    private final long triggerNs;
    private final long[] ascendingCostsNs;
    private final long sporadicReserveNs;

    public CycleBudget(BusParameters bus, List<PeriodicStream> periodic, List<SporadicStream> sporadic) {
        this.bus = bus;
        this.triggerNs = Trigger.worstCaseNs(
                bus, periodic.stream().mapToInt(s -> s.slot() + 1).max().orElse(0));
        this.ascendingCostsNs =
                periodic.stream().mapToLong(PeriodicStream::costNs).sorted().toArray();
        this.sporadicReserveNs = bus.abortable()
                ? 0
                : sporadic.stream().collect(Collectors.groupingBy(SporadicStream::node)).values().stream()
                        .mapToLong(own -> burst(own)
                                * own.stream()
                                        .mapToLong(SporadicStream::costNs)
                                        .max()
                                        .orElseThrow())
                        .sum();
    }

    /** Returns how many sporadic frames the node with these streams may hand to a controller that cannot abort them. */
    static int burst(List<SporadicStream> ofOneNode) {
        return ofOneNode.stream().mapToInt(SporadicStream::burst).max().orElse(0);
    }

    public BusParameters bus() {
        return bus;
    }

    /** Returns the longest that the trigger takes. */
    public long triggerNs() {
        return triggerNs;
    }

    /** Returns the room that every asynchronous window keeps for sporadic frames that cannot be aborted. */
    public long sporadicReserveNs() {
        return sporadicReserveNs;
    }

    /** Returns the latest that the asynchronous window opens. */
    public long openNs() {
        return bus.hostLatencyNs() + triggerNs + Trigger.roundingNs(bus);
    }

    /** Returns the length of the asynchronous window beside a full hard window. */
    public long asynchronousNs(long hardWindowNs) {
        int frames = 0;
        for (long loadNs = 0;
                frames < ascendingCostsNs.length && loadNs + ascendingCostsNs[frames] <= hardWindowNs;
                frames++) {
            loadNs += ascendingCostsNs[frames];
        }
        return bus.hardStartNs(hardWindowNs, Math.max(1, frames)) - openNs();
    }

    /** Returns the shortest asynchronous window in which nodes can still join, ask and be answered. */
    public long shortestAsynchronousNs() {
        long oneFrameNs = bus.hostLatencyNs() + bus.longestFrameNs() + bus.errorReserveNs() + 1;
        if (bus.abortable()) {
            return oneFrameNs + bus.hostLatencyNs(); // The withdrawal may be as late as the offer.
        }
        return oneFrameNs + sporadicReserveNs + Math.max(bus.longestFrameNs(), Identity.MAX_ANSWERS * bus.frameNs(0));
    }
}
