package dev.cantus.mqtt;

import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Outcome;
import dev.cantus.api.Urgency;
import dev.cantus.mqtt.broker.BridgedEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One side of a bridge on the bus: the handles that it has opened, and what it does with the events of each topic. */
abstract class Forwarder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Forwarder.class);

    private static final Duration LONGEST_EXPIRY = Duration.ofDays(1);
    private static final Duration SHORTEST_EXPIRY = Duration.ofMillis(1);

    /** Puts an event on the bus. It throws IllegalArgumentException for one that its subject cannot carry. */
    @FunctionalInterface
    interface Outlet {
        Outcome send(BridgedEvent bridged);
    }

    final BridgeSettings settings;

    private final Backlog backlog;
    private final BridgeCounters counts;
    private final List<Handle> handles = new ArrayList<>();
    private final Map<String, Outlet> outlets = new HashMap<>();

    Forwarder(BridgeSettings settings, Backlog backlog, BridgeCounters counts) {
        this.settings = settings;
        this.backlog = backlog;
        this.counts = counts;
    }

    final @Nullable Outlet outletOf(String topic) {
        return outlets.get(topic);
    }

    @Override
    public void close() {
        handles.forEach(Handle::close);
    }

    final <H extends Handle> H keep(H handle) {
        handles.add(handle);
        return handle;
    }

    final void onTopic(String topic, Outlet outlet) {
        outlets.put(topic, outlet);
    }

    /** Sends something up that came off the wire so long ago. */
    final void goUp(
            String topic,
            byte[] payload,
            Map<String, String> attributes,
            boolean json,
            Duration age,
            Optional<Duration> expiry) {
        long expiresNs = expiry.or(settings::expiry)
                .map(life -> System.nanoTime() + life.minus(age).toNanos())
                .orElse(BridgedEvent.NEVER);
        backlog.add(new BridgedEvent(topic, payload, attributes, json, expiresNs));
    }

    final Urgency urgencyOf(BridgedEvent bridged) {
        if (bridged.expiresNs == BridgedEvent.NEVER) {
            return Urgency.within(settings.downDeadline());
        }
        Duration left =
                Collections.max(List.of(SHORTEST_EXPIRY, Duration.ofNanos(bridged.expiresNs - System.nanoTime())));
        return Urgency.within(Collections.min(List.of(left, settings.downDeadline())))
                .expiry(Collections.min(List.of(left, LONGEST_EXPIRY)));
    }

    /** A missing or stale event is the bus's own matter, and nothing that the bridge has lost. */
    final void onUpFault(Fault fault) {
        if (fault instanceof Fault.Lost lost && lost.cause() != Fault.Cause.TOO_MANY_FAULTS) {
            counts.drop(DropCause.OVERRUN, lost.count(), fault.toString());
        } else if (fault instanceof Fault.Refused) {
            LOG.error("Nothing goes up, since {}", fault);
        }
    }

    final void onDownFault(Fault fault) {
        if (fault instanceof Fault.Lost || fault instanceof Fault.Expired) {
            counts.drop(DropCause.NOT_SENT, fault instanceof Fault.Lost lost ? lost.count() : 1, fault.toString());
        } else if (fault instanceof Fault.Refused) {
            LOG.error("Nothing can come down, since {}", fault);
        }
    }
}
