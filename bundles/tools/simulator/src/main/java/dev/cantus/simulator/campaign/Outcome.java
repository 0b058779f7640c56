package dev.cantus.simulator.campaign;

import dev.cantus.network.BusSettings;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What became of one seed under one timing.
 *
 * @param beyond whether its faults went beyond the assumption
 * @param faults how many of each kind were dealt
 * @param situations the kinds of network and of state that it has reached
 * @param story all that was done to the network, and what the network did, in order
 * @param wireDigest a hash of every frame and its time, by which a replay can be compared
 */
public record Outcome(
        long seed,
        BusSettings.Timing timing,
        boolean beyond,
        Map<String, Integer> faults,
        Set<String> situations,
        List<String> story,
        long wireDigest,
        Map<Invariant, String> violations) {
    public boolean passed() {
        return violations.isEmpty();
    }
}
