package dev.cantus.devices;

import dev.cantus.api.Event;
import dev.cantus.api.devices.Signals;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.network.j1939.Validity;
import dev.cantus.support.signal.SignalValue;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A device's frame, as applications see it. */
final class DecodedFrame implements Signals {
    private final Codec codec;
    private final Event event;
    private final @Nullable J1939Id id;
    private final Map<String, SignalValue> values = new LinkedHashMap<>();

    DecodedFrame(MessageIndex.Entry entry, Event event) {
        DecodedMessage message = decode(entry, event);
        this.codec = entry.codec();
        this.event = event;
        this.id = message.id();
        message.values().forEach(value -> values.put(value.signal().name(), value));
    }

    static DecodedMessage decode(MessageIndex.Entry entry, Event event) {
        J1939Id group = entry.group();
        String source = event.attributes().get(DeviceSubjects.SOURCE);
        String destination = event.attributes().get(DeviceSubjects.DESTINATION);
        J1939Id id = group == null || source == null || destination == null
                ? null
                : new J1939Id(group.pgn(), Integer.parseInt(source), Integer.parseInt(destination));
        return new DecodedMessage(entry.codec(), id, ByteBuffer.wrap(event.payload()));
    }

    @Override
    public String message() {
        return codec.message().name();
    }

    @Override
    public List<String> names() {
        return List.copyOf(values.keySet());
    }

    @Override
    public boolean has(String signal) {
        return values.containsKey(codec.signal(signal).name());
    }

    @Override
    public double value(String signal) {
        return exactValue(signal).doubleValue();
    }

    @Override
    public Number exactValue(String signal) {
        return validity(signal).isMeasurement() ? present(signal).physical() : Double.valueOf(Double.NaN);
    }

    @Override
    public Quality quality(String signal) {
        return Quality.valueOf(validity(signal).name());
    }

    @Override
    public OptionalInt source() {
        return id == null ? OptionalInt.empty() : OptionalInt.of(id.source());
    }

    @Override
    public OptionalInt destination() {
        return id == null ? OptionalInt.empty() : OptionalInt.of(id.destination());
    }

    @Override
    public long raw(String signal) {
        SignalValue value = present(signal);
        return value.signal().length() <= Long.SIZE
                ? value.raw().longValue()
                : value.raw().longValueExact();
    }

    @Override
    public Optional<String> label(String signal) {
        return present(signal).label();
    }

    @Override
    public Duration age() {
        return event.age();
    }

    @Override
    public String toString() {
        return message() + " " + values.values();
    }

    private Validity validity(String signal) {
        SignalValue value = present(signal);
        return id == null ? Validity.VALID : Validity.of(value, id);
    }

    private SignalValue present(String signal) {
        SignalValue value = values.get(codec.signal(signal).name());
        if (value == null) {
            throw new NoSuchElementException(
                    signal + " is not in this frame of " + message() + ", which has " + values.keySet());
        }
        return value;
    }
}
