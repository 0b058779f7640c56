package dev.cantus.scheduling.analysis.budget;

import dev.cantus.protocol.Identifier;
import dev.cantus.scheduling.analysis.SporadicStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The sporadic streams of a bus, summed by priority and interval. Most networks have far fewer of those than streams. */
final class SporadicDemand {
    /** Some streams of one priority and interval. */
    static final class Kind {
        final int priority;
        final long intervalNs;
        long frames;
        long costNs;
        long longestNs;

        Kind(SporadicStream first) {
            priority = first.priority();
            intervalNs = first.minIntervalNs();
        }
    }

    private static final int PRIORITY_BITS = 8;

    private final Map<Long, Kind> ofBus = new HashMap<>();
    private final Map<Integer, Map<Long, Kind>> byNode = new HashMap<>();
    private final Map<Integer, Kind[]> levels = new HashMap<>();
    private final int[] bursts = new int[Identifier.NODES + 1];

    SporadicDemand(List<SporadicStream> streams) {
        for (SporadicStream stream : streams) {
            add(ofBus, stream);
            add(byNode.computeIfAbsent(stream.node(), node -> new HashMap<>()), stream);
            bursts[stream.node()] = Math.max(bursts[stream.node()], stream.burst());
        }
    }

    /** Returns the streams of this one's priority or above, itself included. */
    Kind[] levelOf(SporadicStream stream) {
        return levels.computeIfAbsent(stream.priority(), unused -> level(ofBus, stream));
    }

    /** As above, of its own node. */
    Kind[] ownLevelOf(SporadicStream stream) {
        return level(byNode.getOrDefault(stream.node(), Map.of()), stream);
    }

    int burstOf(int node) {
        return bursts[node];
    }

    private static Kind[] level(Map<Long, Kind> kinds, SporadicStream stream) {
        int priority = stream.priority();
        List<Kind> level = new ArrayList<>(kinds.values());
        level.removeIf(kind -> kind.priority > priority);
        return level.toArray(new Kind[0]);
    }

    private static void add(Map<Long, Kind> kinds, SporadicStream stream) {
        Kind kind = kinds.computeIfAbsent(
                stream.minIntervalNs() << PRIORITY_BITS | stream.priority(), key -> new Kind(stream));
        kind.frames++;
        kind.costNs += stream.costNs();
        kind.longestNs = Math.max(kind.longestNs, stream.costNs());
    }
}
