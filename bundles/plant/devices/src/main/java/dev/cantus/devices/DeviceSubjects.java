package dev.cantus.devices;

import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Terms;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Keeps the node's device subjects: one for each message, and one for each source of a parameter group that someone has chosen. For any thread. */
final class DeviceSubjects {
    static final String SOURCE = "j1939.source";
    static final String DESTINATION = "j1939.destination";

    private static final String FROM = "@";

    private final NodeFacade facade;
    private final MessageIndex messageIndex;
    private final Map<String, DeviceSubject> ofSources = new ConcurrentHashMap<>();
    private boolean closed;

    DeviceSubjects(NodeFacade facade, MessageIndex messageIndex) {
        this.facade = facade;
        this.messageIndex = messageIndex;
        tellNode();
    }

    /** Returns the subject of a parameter group from one source, which the node has from now on. */
    synchronized String ofSource(MessageIndex.Entry entry, int source) {
        String subject = entry.name() + FROM + source;
        if (!closed && ofSources.putIfAbsent(subject, entry.asSubject(subject)) == null) {
            tellNode();
        }
        return subject;
    }

    void deliver(DecodedMessage message, J1939Id id, long endNs) {
        Map<String, String> addresses =
                Map.of(SOURCE, Integer.toString(id.source()), DESTINATION, Integer.toString(id.destination()));
        Stream.of(message.message(), message.message() + FROM + id.source())
                .filter(subject -> subject.equals(message.message()) || ofSources.containsKey(subject))
                .forEach(subject -> facade.deliverDeviceMessage(new BusEvent(
                        subject,
                        Node.NO_NUMBER,
                        message.payload().asReadOnlyBuffer(),
                        addresses,
                        "",
                        true,
                        endNs,
                        0,
                        Terms.Soft.NO_EXPIRY)));
    }

    /** The subjects stay for a successor to replace, so that a subscriber to raw frames misses none. */
    synchronized void close() {
        closed = true;
    }

    private void tellNode() {
        facade.setDeviceSubjects(Stream.concat(
                        messageIndex.entries().stream().map(entry -> entry.asSubject(entry.name())),
                        ofSources.values().stream())
                .toList());
    }
}
