package dev.cantus.mqtt;

import dev.cantus.api.Event;
import dev.cantus.api.Handle;
import dev.cantus.api.Outcome;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.channels.Channels;
import dev.cantus.mqtt.broker.BridgedEvent;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.json.JsonReader;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Brings {@code {"values": {NAME: VALUE}}} down as soft events, with the fields that the subject's publishers or subscribers have told. */
final class DownValuesForwarder extends Forwarder {
    private final String name;
    private final NodeFacade.DirectoryView directory;
    private final Channels channels;
    private final Map<String, Writer> writers = new HashMap<>();

    private record Writer(SoftPublisher publisher, PayloadLayout layout, int bytes) {}

    DownValuesForwarder(
            NodeFacade facade, String name, BridgeSettings settings, Backlog backlog, BridgeCounters counts) {
        super(settings, backlog, counts);
        this.name = name;
        this.directory = facade.readDirectory("");
        // Its only handler counts faults, and never blocks.
        this.channels = new Channels(facade, Runnable::run);
        settings.downValues()
                .forEach(subject -> onTopic(settings.topics().values(subject), bridged -> send(subject, bridged)));
    }

    @Override
    public void close() {
        channels.close(true);
        directory.close();
    }

    private Outcome send(String subject, BridgedEvent bridged) {
        if (!(JsonReader.object(bridged.payload).get("values") instanceof Map<?, ?> given)) {
            throw new IllegalArgumentException("expected {\"values\": {NAME: VALUE}}");
        }
        Map<String, Object> values = new HashMap<>();
        given.forEach((field, value) -> values.put(String.valueOf(field), value));
        Writer writer = writers.get(subject);
        if (writer == null || writer.publisher.state() == Handle.State.REFUSED) {
            Optional.ofNullable(writer).ifPresent(refused -> refused.publisher.close());
            writer = announce(subject);
            writers.put(subject, writer);
        }
        return writer.publisher.publish(
                ByteBuffer.wrap(writer.layout.encode(values, writer.bytes)), urgencyOf(bridged), bridged.attributes);
    }

    private Writer announce(String subject) {
        Directory.Entry known = directory.current().entry(subject);
        PayloadLayout layout = known.layout()
                .orElseThrow(() -> new IllegalArgumentException("no publisher or subscriber has told its fields"));
        int bytes = known.streams().stream()
                .map(stream -> stream.terms().bytes())
                .findFirst()
                .orElse(layout.eventBytes());
        Soft terms = Soft.within(settings.downDeadline())
                .bytes(bytes)
                .attribute(Event.BRIDGE, name)
                .attribute(Contexts.LAYOUT, layout.onTheWire());
        return new Writer(channels.softRealTime(subject).announce(terms, this::onDownFault), layout, bytes);
    }
}
