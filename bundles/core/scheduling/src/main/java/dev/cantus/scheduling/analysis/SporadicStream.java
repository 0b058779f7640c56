package dev.cantus.scheduling.analysis;

import dev.cantus.protocol.Priority;

/**
 * A row of the asynchronous requirements table.
 *
 * @param costNs the longest that its frame takes
 * @param burst how many sporadic frames its node may hand to a controller that cannot abort them. It stays with the
 *     stream, and a node has the most that any of its streams has, so that no removal takes away what another relies on.
 */
public record SporadicStream(
        int node, int tag, String subject, long costNs, long minIntervalNs, long deadlineNs, int burst) {
    public int priority() {
        return Priority.sporadic(deadlineNs);
    }
}
