package dev.cantus.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Handle;
import dev.cantus.api.Interest;
import dev.cantus.api.Outcome;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.support.json.Json;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** Carries subjects as their bytes, and their values up. What has come down is marked, and no bridge takes that up again, so nothing can loop. */
final class SubjectForwarder extends Forwarder {
    private static final int QUEUE_EVENTS = 4096;

    SubjectForwarder(
            EventChannels channels, String name, BridgeSettings settings, Backlog backlog, BridgeCounters counts) {
        super(settings, backlog, counts);
        Interest interest = Interest.all().ownBusOnly().queue(QUEUE_EVENTS);
        settings.up()
                .subscribe(channels, interest, this::bytesUp, this::onUpFault)
                .forEach(this::keep);
        settings.upValues()
                .subscribe(channels, interest, this::valuesUp, this::onUpFault)
                .forEach(this::keep);
        for (BridgeSettings.Down down : settings.down()) {
            onTopic(
                    settings.topics().raw(down.subject()),
                    down.soft() ? soft(channels, name, down) : bulk(channels, name, down));
        }
    }

    private void bytesUp(Event event) {
        goUp(
                settings.topics().raw(event.subject()),
                event.payload(),
                attributesOf(event),
                false,
                event.age(),
                event.expiry());
    }

    /** An event with no fields has no values to send. */
    private void valuesUp(Event event) {
        Map<String, Object> values = event.values();
        if (!values.isEmpty()) {
            byte[] json = Json.compact(
                            new Json().put("subject", event.subject()).put("values", values))
                    .getBytes(UTF_8);
            goUp(
                    settings.topics().values(event.subject()),
                    json,
                    attributesOf(event),
                    true,
                    event.age(),
                    event.expiry());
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

    private static Map<String, String> attributesOf(Event event) {
        Map<String, String> attributes = new HashMap<>(event.attributes());
        if (!event.fresh()) {
            attributes.put("cantus.stale", "true");
        }
        return attributes;
    }
}
