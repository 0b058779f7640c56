package dev.cantus.scheduling.analysis;

import dev.cantus.protocol.Priority;

/**
 * A row of the asynchronous requirements table.
 *
 * @param costNs the longest that its frame takes
 */
public record SporadicStream(int node, int tag, String subject, long costNs, long minIntervalNs, long deadlineNs) {
    public int priority() {
        return Priority.sporadic(deadlineNs);
    }
}
