package dev.cantus.mqtt;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Handle;
import dev.cantus.api.Interest;
import dev.cantus.api.Outcome;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.api.Urgency;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Carries subjects as their bytes. What has come down is marked, and no bridge takes that up again, so nothing can loop. */
final class RawForwarder extends Forwarder {
    private static final int QUEUE_EVENTS = 4096;
    private static final Duration LONGEST_EXPIRY = Duration.ofDays(1);
    private static final Duration SHORTEST_EXPIRY = Duration.ofMillis(1);

    RawForwarder(EventChannels channels, String name, BridgeSettings settings, Backlog backlog, BridgeCounters counts) {
        super(settings, backlog, counts);
        for (String subject : settings.up()) {
            String topic = settings.topics().raw(subject);
            keep(channels.any(subject)
                    .subscribe(
                            Interest.all().ownBusOnly().queue(QUEUE_EVENTS),
                            event -> goUp(
                                    topic, event.payload(), attributesOf(event), false, event.age(), event.expiry()),
                            this::onUpFault));
        }
        for (BridgeSettings.Down down : settings.down()) {
            onTopic(
                    settings.topics().raw(down.subject()),
                    down.soft() ? soft(channels, name, down) : bulk(channels, name, down));
        }
    }

    private Outlet soft(EventChannels channels, String name, BridgeSettings.Down down) {
        Soft terms = Soft.within(settings.downDeadline()).bytes(down.bytes()).attribute(Event.BRIDGE, name);
        SoftPublisher publisher = keep(channels.softRealTime(down.subject()).announce(terms, this::onDownFault));
        return bridged -> publisher.state() != Handle.State.READY
                ? Outcome.NOT_READY
                : publisher.publish(ByteBuffer.wrap(bridged.payload), urgencyOf(bridged), bridged.attributes);
    }

    private Outlet bulk(EventChannels channels, String name, BridgeSettings.Down down) {
        Publisher publisher = keep(channels.nonRealTime(down.subject())
                .announce(Bulk.upTo(down.bytes()).attribute(Event.BRIDGE, name), this::onDownFault));
        return bridged -> publisher.publish(ByteBuffer.wrap(bridged.payload), bridged.attributes);
    }

    private Urgency urgencyOf(BridgedEvent bridged) {
        if (bridged.expiresNs == BridgedEvent.NEVER) {
            return Urgency.within(settings.downDeadline());
        }
        Duration left =
                Collections.max(List.of(SHORTEST_EXPIRY, Duration.ofNanos(bridged.expiresNs - System.nanoTime())));
        return Urgency.within(Collections.min(List.of(left, settings.downDeadline())))
                .expiry(Collections.min(List.of(left, LONGEST_EXPIRY)));
    }

    private static Map<String, String> attributesOf(Event event) {
        Map<String, String> attributes = new HashMap<>(event.attributes());
        if (!event.fresh()) {
            attributes.put("cantus.stale", "true");
        }
        return attributes;
    }
}
