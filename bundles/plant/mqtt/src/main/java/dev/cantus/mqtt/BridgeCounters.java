package dev.cantus.mqtt;

import static java.util.Objects.requireNonNull;

import dev.cantus.support.text.Wording;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has crossed a bridge, and what has not. For any thread. */
final class BridgeCounters {
    private static final Logger LOG = LoggerFactory.getLogger(BridgeCounters.class);

    final LongAdder up = new LongAdder();
    final LongAdder down = new LongAdder();

    private final String bridge;
    private final Map<DropCause, AtomicLong> drops = new EnumMap<>(DropCause.class);

    BridgeCounters(String bridge) {
        this.bridge = bridge;
        Stream.of(DropCause.values()).forEach(drop -> drops.put(drop, new AtomicLong()));
    }

    /** Logs each cause whenever its count has doubled. */
    void drop(DropCause cause, long events, String detail) {
        long before = requireNonNull(drops.get(cause)).getAndAdd(events);
        if (Long.highestOneBit(before + events) > before) {
            LOG.warn(
                    "The bridge {} has dropped {} as {}: {}",
                    bridge,
                    Wording.count(before + events, "event"),
                    cause.label(),
                    detail);
        }
    }

    Map<String, Long> drops() {
        Map<String, Long> counts = new LinkedHashMap<>();
        drops.forEach((cause, count) -> counts.put(cause.label(), count.get()));
        return counts;
    }
}
