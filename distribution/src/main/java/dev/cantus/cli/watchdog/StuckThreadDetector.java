package dev.cantus.cli.watchdog;

import dev.cantus.supervision.Heartbeat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds a thread that is in one piece of work for too long. Counting looks, and not time, forgives a pause of the whole JVM. */
final class StuckThreadDetector {
    private record Seen(long beats, int looks) {}

    private final int looksUntilStuck;
    private Map<Heartbeat, Seen> seen = Map.of();

    StuckThreadDetector(int looksUntilStuck) {
        this.looksUntilStuck = looksUntilStuck;
    }

    Optional<Thread> look(List<Heartbeat> heartbeats) {
        Map<Heartbeat, Seen> next = new HashMap<>();
        for (Heartbeat heartbeat : heartbeats) {
            long beats = heartbeat.beats();
            Seen before = seen.get(heartbeat);
            int looks = before != null && before.beats == beats && beats % 2 == 1 ? before.looks + 1 : 0;
            if (looks >= looksUntilStuck) {
                return Optional.of(heartbeat.thread());
            }
            next.put(heartbeat, new Seen(beats, looks));
        }
        seen = next;
        return Optional.empty();
    }
}
