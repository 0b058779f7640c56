package dev.cantus.protocol;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.support.text.Units;

/**
 * What all nodes of a bus must agree on. The master broadcasts it, so that only the master is configured. The margins
 * that both the nodes and the analysis rely on are derived here, once.
 *
 * @param abortable whether every node can withdraw a pending frame
 * @param hostLatencyNs the budget for how late a node reacts to a frame or a timer
 * @param errorsPerCycle the retransmissions reserved in each window
 */
public record BusParameters(BitTiming timing, boolean abortable, long cycleNs, long hostLatencyNs, int errorsPerCycle) {
    /** How many asynchronous frames a node keeps in an abortable controller, so that a late host leaves no gap. */
    public static final int MAILBOXES = 3;

    /** The most sporadic frames that a node hands to a controller that cannot abort them. */
    public static final int SPORADIC_BURST = 4;

    /** How many frames a port keeps for a host that has stalled. */
    public static final int RECEIVE_FRAMES = 2048;

    public static final long MIN_CYCLE_NS = 100_000;
    public static final long MAX_CYCLE_NS = 10_000_000_000L;
    public static final long MAX_HOST_LATENCY_NS = 1_000_000_000L;

    /** The most by which any node's clock may run fast or slow, in parts in a million. */
    public static final int MAX_DRIFT_PPM = 100;

    public static final int ERROR_FRAME_BITS = 31;

    /** Times travel as whole microseconds. */
    public BusParameters {
        if (cycleNs < MIN_CYCLE_NS || cycleNs > MAX_CYCLE_NS) {
            throw new IllegalArgumentException("a cycle is from 100 us to 10 s, not " + Units.time(cycleNs));
        }
        if (hostLatencyNs < 0 || hostLatencyNs > MAX_HOST_LATENCY_NS) {
            throw new IllegalArgumentException("a host latency is at most 1 s, not " + Units.time(hostLatencyNs));
        }
        if (errorsPerCycle < 0 || errorsPerCycle > 255) {
            throw new IllegalArgumentException("errors-per-cycle is from 0 to 255, not " + errorsPerCycle);
        }
        cycleNs -= cycleNs % 1000;
        hostLatencyNs = (hostLatencyNs + 999) / 1000 * 1000;
    }

    /** Starts a Cantus frame: it has 29 bits, and is FD on an FD bus. */
    public CanFrame reset(CanFrame frame, int id, int bytes) {
        return frame.reset(id, true, timing.fd(), bytes);
    }

    /** Returns the longest that a frame with so much data takes. */
    public long frameNs(int bytes) {
        return timing.worstCaseNs(true, timing.fd(), bytes);
    }

    public long longestFrameNs() {
        return frameNs(timing.maxBytes());
    }

    public long shortestFrameNs() {
        return timing.bestCaseNs(true, timing.fd(), 0);
    }

    /** Returns how many control frames may be sent in one cycle: an eighth of it, within limits. */
    public int controlFrames() {
        return (int) Math.max(1, Math.min(32, cycleNs / 8 / longestFrameNs()));
    }

    /** Returns the time that the trigger and each window keep for the errors of the fault assumption. */
    public long errorReserveNs() {
        return errorsPerCycle * (longestFrameNs() + timing.bitsNs(ERROR_FRAME_BITS));
    }

    /** Returns how far two clocks can drift apart in so much time. */
    public static long driftNs(long spanNs) {
        return spanNs / (1_000_000 / (2 * MAX_DRIFT_PPM)) + 1;
    }

    /** Returns how far two clocks can drift apart between two triggers. */
    public long driftNs() {
        return driftNs(cycleNs);
    }

    /** Returns how late a node may be that has declared this latency, which is 0 if it has declared none. */
    public long latencyNs(long declaredNs) {
        return declaredNs > 0 ? Math.min(declaredNs, hostLatencyNs) : hostLatencyNs;
    }

    /**
     * Returns the longest that the bus can stand idle in a hard window of so many frames because its hosts are so late: once
     * at the start, and again whenever a node's queue runs dry before the node has refilled it.
     */
    public long hardIdleNs(int frames, long latencyNs) {
        int queue = CanTransport.MIN_QUEUE_FRAMES;
        long dryNs = latencyNs - (queue - 1) * shortestFrameNs();
        // The extra frame is another node's, in progress, which a node that refills has not yet seen.
        return latencyNs + (dryNs > 0 && frames > queue ? (frames - 1) / queue * dryNs + longestFrameNs() : 0);
    }

    /**
     * Returns how much of an asynchronous window can go by, where frames can be aborted, before a hard frame that waits
     * is served: to a late host, a frame that was first, the control budget and errors.
     */
    public long headNs() {
        long frameNs = longestFrameNs();
        // Nodes withdraw their control frames on seeing the budget spent, and are late in doing so.
        long overshootNs = Math.min(
                hostLatencyNs + frameNs, (hostLatencyNs + shortestFrameNs() - 1) / shortestFrameNs() * frameNs);
        return hostLatencyNs + frameNs + controlFrames() * frameNs + overshootNs + errorReserveNs();
    }
}
