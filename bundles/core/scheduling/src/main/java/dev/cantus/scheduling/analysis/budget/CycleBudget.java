package dev.cantus.scheduling.analysis.budget;

import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.SporadicStream;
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
    private final DeviceTraffic devices;
    private final int backups;
    private final long blockingNs;
    private final long hardInterferenceNs;
    private final long triggerDelayNs;
    private final long triggerNs;
    private final long triggerPauseNs;
    private final long[] ascendingCostsNs;
    private final long drainReserveNs;
    private final long publishersLatencyNs;

    public CycleBudget(BusParameters bus, List<PeriodicStream> periodic, List<SporadicStream> sporadic) {
        this(new BusRules(bus, BusRules.NO_LIMIT), periodic, sporadic);
    }

    public CycleBudget(BusRules rules, List<PeriodicStream> periodic, List<SporadicStream> sporadic) {
        this.bus = rules.bus();
        this.devices = rules.devices();
        this.backups = rules.backups();
        this.publishersLatencyNs = periodic.stream()
                .mapToLong(stream -> bus.latencyNs(stream.latencyNs()))
                .max()
                .orElse(bus.hostLatencyNs());
        this.blockingNs = devices.blockingNs();
        this.triggerPauseNs = rules.triggerPauseNs();
        // Where a controller pauses, a device's frame of any priority gets in.
        boolean pauses = periodic.stream().anyMatch(PeriodicStream::pauses);
        this.hardInterferenceNs =
                devices.interferenceNs(pauses ? Priority.LAST : Priority.STALE, bus.cycleNs(), bus.cycleNs());
        this.triggerDelayNs = bus.errorReserveNs()
                + triggerPauseNs
                + blockingNs
                + devices.interferenceNs(
                        triggerPauseNs > 0 ? Priority.LAST : Priority.TRIGGER, bus.cycleNs(), bus.cycleNs());
        int slots = periodic.stream().mapToInt(s -> s.slot() + 1).max().orElse(0);
        // A retime has the room of a control frame, but its pause counts here.
        this.triggerNs = (backups == 0 ? 0 : bus.frameNs(Long.BYTES) + triggerPauseNs)
                + Trigger.worstCaseNs(bus, slots)
                + Trigger.pages(bus, slots) * triggerPauseNs;
        this.ascendingCostsNs =
                periodic.stream().mapToLong(PeriodicStream::costNs).sorted().toArray();
        this.drainReserveNs = bus.abortable()
                ? 0
                : devices.interferenceNs(Priority.LAST, bus.cycleNs(), bus.cycleNs())
                        + sporadic.stream().collect(Collectors.groupingBy(SporadicStream::node)).values().stream()
                                .mapToLong(own -> burst(own)
                                        * own.stream()
                                                .mapToLong(SporadicStream::costNs)
                                                .max()
                                                .orElseThrow())
                                .sum();
    }

    /** Returns how many sporadic frames the node with these streams may hand to a controller that cannot abort them. */
    public static int burst(List<SporadicStream> ofOneNode) {
        return ofOneNode.stream().mapToInt(SporadicStream::burst).max().orElse(0);
    }

    public BusParameters bus() {
        return bus;
    }

    /** Returns the longest that the trigger takes. */
    public long triggerNs() {
        return triggerNs;
    }

    /** Returns the longest that this trigger takes. */
    public long durationNs(Trigger trigger) {
        return trigger.durationNs() + (trigger.pages() - 1) * triggerPauseNs;
    }

    public DeviceTraffic devices() {
        return devices;
    }

    /**
     * Returns when a hard window with this load opens, from the start of the cycle as the nodes see it. Errors and
     * devices can make that late, by holding up the trigger; and devices can get a frame in wherever the window has a gap.
     */
    public long hardStartNs(long loadNs, int frames) {
        return hardStartNs(loadNs, frames, publishersLatencyNs);
    }

    /** As above, for a window whose publishers are all at most so late. */
    public long hardStartNs(long loadNs, int frames, long latencyNs) {
        long endNs = bus.cycleNs() - triggerDelayNs - bus.driftNs();
        long idleNs = bus.hardIdleNs(frames, latencyNs);
        int gaps = idleNs > latencyNs ? 1 + (frames - 1) / CanTransport.MIN_QUEUE_FRAMES : 1;
        return frames == 0
                ? endNs
                : endNs - loadNs - idleNs - bus.errorReserveNs() - gaps * blockingNs - hardInterferenceNs;
    }

    /** Returns by how much errors, devices and the master's controller can hold up a trigger, and so the whole cycle. */
    public long triggerDelayNs() {
        return triggerDelayNs;
    }

    /**
     * Returns the room that every asynchronous window keeps, where frames cannot be aborted, for sporadic bursts and for
     * all that devices may send. A leftover frame that they kept from draining would hold up the hard frames behind it.
     */
    public long drainReserveNs() {
        return drainReserveNs;
    }

    public int backups() {
        return backups;
    }

    /** Returns how much longer each backup master waits for a trigger than the one before it: time to see one whole. */
    public long takeoverStepNs() {
        return bus.hostLatencyNs() + triggerNs + bus.frameNs(Long.BYTES) + triggerDelayNs + Trigger.roundingNs(bus);
    }

    /** Returns how late the last backup's trigger may start, apart from its own lateness. */
    public long takeoverReserveNs() {
        return backups * takeoverStepNs();
    }

    /** Returns the latest that the asynchronous window opens. */
    public long openNs() {
        return takeoverReserveNs() + bus.hostLatencyNs() + triggerNs + Trigger.roundingNs(bus);
    }

    /** Returns the length of the asynchronous window beside a full hard window. */
    public long asynchronousNs(long hardWindowNs) {
        int frames = 0;
        for (long loadNs = 0;
                frames < ascendingCostsNs.length && loadNs + ascendingCostsNs[frames] <= hardWindowNs;
                frames++) {
            loadNs += ascendingCostsNs[frames];
        }
        return hardStartNs(hardWindowNs, Math.max(1, frames)) - openNs();
    }

    /** Returns the shortest asynchronous window in which nodes can still join, ask and be answered. */
    public long shortestAsynchronousNs() {
        long oneFrameNs = bus.hostLatencyNs() + bus.longestFrameNs() + bus.errorReserveNs() + bus.driftNs();
        if (bus.abortable()) {
            return oneFrameNs + bus.hostLatencyNs(); // The withdrawal may be as late as the offer.
        }
        return oneFrameNs + drainReserveNs + Math.max(bus.longestFrameNs(), Identity.MIN_ROOM * bus.frameNs(0));
    }
}
