package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import java.util.List;

/** Bounds how late the frames of a chain can be, when its gaps have to absorb late hosts, alarms and retransmissions. */
final class ChainAnalysis {
    /** What {@link #busyNs} returns for a chain whose gaps never catch up. */
    static final long UNBOUNDED = -1;

    private static final int LONGEST_BUSY_ROUNDS = 8;

    private final BusParameters bus;
    private final List<Wish> alarms;
    private final List<Wish> reflexes;
    private final long blockingNs;
    private final long skewNs;

    /**
     * Takes the traffic that has no place on the time line.
     *
     * @param reflexes the periodic wishes of the nodes with no clock
     */
    ChainAnalysis(BusParameters bus, List<Wish> wishes, List<Wish> reflexes, boolean linear) {
        this.bus = bus;
        this.alarms = wishes.stream().filter(Wish::isSporadic).toList();
        this.reflexes = reflexes;
        this.blockingNs = wishes.stream()
                .filter(wish -> !wish.isPeriodic())
                .mapToLong(wish -> wish.isHard() ? wish.frameNs(bus) : bus.longestFrameNs())
                .max()
                .orElse(0);
        // Nodes take circular time from frames, so they are apart by as much as one frame can be late by itself.
        this.skewNs = 2 * bus.driftNs() + (linear ? 0 : bus.hostLatencyNs() + disturbanceNs(0));
    }

    long skewNs() {
        return skewNs;
    }

    /** Returns the longest that hard frames can keep the bus busy without a break, or {@link #UNBOUNDED}. */
    long busyNs(List<Link> links) {
        long earlyNs = links.stream()
                .mapToLong(link -> link.offerNs() - link.earliestNs())
                .max()
                .orElse(0);
        long busyNs = 0;
        while (busyNs <= LONGEST_BUSY_ROUNDS * Math.max(bus.cycleNs(), bus.longestFrameNs())) {
            long neededNs = disturbanceNs(busyNs)
                    + (bus.abortable() ? demandNs(alarms, busyNs) : 0)
                    + densestNs(links, busyNs + earlyNs + skewNs + bus.hostLatencyNs());
            if (neededNs <= busyNs) {
                return busyNs;
            }
            busyNs = neededNs;
        }
        return UNBOUNDED;
    }

    /**
     * Returns by when each link has arrived. It waits for the backlog of those before it, for one disturbance, and for
     * each later link that can be offered before it has started.
     */
    long[] endsNs(List<Link> links, long busyNs) {
        long roundNs = bus.cycleNs();
        long lateNs = skewNs + bus.hostLatencyNs() + disturbanceNs(busyNs);
        long[] endsNs = new long[links.size()];
        long freeNs = Long.MIN_VALUE;
        for (long baseNs = -roundNs; baseNs <= 0; baseNs += roundNs) {
            for (int i = 0; i < links.size(); i++) {
                long startNs = Math.max(freeNs, baseNs + links.get(i).offerNs() + lateNs);
                freeNs = startNs + links.get(i).frameNs();
                for (int next = i + 1; baseNs == 0 && next < i + links.size(); next++) {
                    Link later = links.get(next % links.size());
                    if (later.earliestNs() + next / links.size() * roundNs > startNs) {
                        break;
                    }
                    startNs += later.frameNs();
                }
                endsNs[i] = startNs + links.get(i).frameNs();
            }
        }
        return endsNs;
    }

    /** An alarm gives way to the links, except that in a queue that cannot be reordered it may be ahead of one. */
    private long disturbanceNs(long spanNs) {
        return blockingNs
                + (1 + spanNs / bus.cycleNs()) * bus.errorReserveNs()
                + 2 * demandNs(reflexes, spanNs)
                + (bus.abortable() ? 0 : demandNs(alarms, spanNs));
    }

    /** An alarm that cannot be aborted may have waited a round behind a soft frame, and then comes with those after it. */
    private long demandNs(List<Wish> wishes, long spanNs) {
        long jitterNs = bus.hostLatencyNs() + (bus.abortable() ? 0 : bus.cycleNs());
        return wishes.stream()
                .mapToLong(wish ->
                        (1 + (spanNs + (wish.isSporadic() ? jitterNs : 0)) / wish.intervalNs()) * wish.frameNs(bus))
                .sum();
    }

    /** Returns the most time that the links take which are offered within any one span. */
    private long densestNs(List<Link> links, long spanNs) {
        long roundNs = bus.cycleNs();
        long mostNs = 0;
        long sumNs = 0;
        int next = 0;
        for (Link first : links) {
            for (Link link = links.get(next % links.size());
                    link.offerNs() + next / links.size() * roundNs <= first.offerNs() + spanNs % roundNs;
                    link = links.get(++next % links.size())) {
                sumNs += link.frameNs();
            }
            mostNs = Math.max(mostNs, sumNs);
            sumNs -= first.frameNs();
        }
        return mostNs
                + spanNs / roundNs * links.stream().mapToLong(Link::frameNs).sum();
    }
}
