package dev.cantus.scheduling.analysis;

/**
 * A row of the synchronous requirements table.
 *
 * @param slot its bit in the trigger
 * @param costNs the longest that its frame takes, with the pause before it
 * @param period in cycles
 * @param deadline in cycles, at most the period, so that a stream never has two instances waiting
 * @param priority an explicit fixed priority from 1, which goes before any policy's order; or 0 for none
 * @param id the identifier of its frames, at priority 0
 * @param pauses whether its publisher's controller may leave the wire idle before the frame
 * @param latencyNs how late its publisher has declared that it may be, or 0
 * @param stallToleranceNs the stall that it must be proven to tolerate
 */
public record PeriodicStream(
        int slot,
        String subject,
        long costNs,
        int period,
        int deadline,
        int priority,
        int id,
        boolean pauses,
        long latencyNs,
        long stallToleranceNs) {
    public PeriodicStream {
        if (deadline < 1 || deadline > period) {
            throw new IllegalArgumentException("a deadline is from one cycle to the period");
        }
    }

    public PeriodicStream(int slot, String subject, long costNs, int period, int deadline, int priority) {
        this(slot, subject, costNs, period, deadline, priority, slot, false, 0, 0);
    }

    /** Returns the time that it takes of an average cycle. */
    public double loadNs() {
        return (double) costNs / period;
    }
}
