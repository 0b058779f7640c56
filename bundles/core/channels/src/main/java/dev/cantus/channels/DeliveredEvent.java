package dev.cantus.channels;

import dev.cantus.api.Event;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A message of the node, as applications see it. */
record DeliveredEvent(BusEvent message, NodeFacade facade) implements Event {
    @Override
    public String subject() {
        return message.subject();
    }

    @Override
    public byte[] payload() {
        return message.copyPayload();
    }

    @Override
    public ByteBuffer buffer() {
        return message.payload().duplicate();
    }

    @Override
    public Map<String, String> attributes() {
        return message.attributes();
    }

    @Override
    public Map<String, Object> values() {
        return layout().map(layout -> layout.values(message.payload())).orElse(Map.of());
    }

    @Override
    public int publisher() {
        return message.publisher();
    }

    @Override
    public boolean fresh() {
        return message.fresh();
    }

    @Override
    public Duration age() {
        return Duration.ofNanos(facade.nowNs() - message.timeNs());
    }

    @Override
    public Optional<Duration> expiry() {
        return message.expiryNs() == Terms.Soft.NO_EXPIRY
                ? Optional.empty()
                : Optional.of(Duration.ofNanos(message.expiryNs()));
    }

    Optional<PayloadLayout> layout() {
        return PayloadLayout.fromTheWire(message.layout());
    }

    @Override
    public String toString() {
        int size = message.payload().remaining();
        return subject() + " from node " + publisher() + ": "
                + layout().map(layout -> layout.describe(payload()))
                        .orElseGet(() -> size <= 64 ? HexFormat.of().formatHex(payload()) : size + " bytes")
                + (fresh() ? "" : " (stale)")
                + (attributes().isEmpty() ? "" : " " + new TreeMap<>(attributes()));
    }
}
