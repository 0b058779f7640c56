package dev.cantus.devices;

import dev.cantus.api.Event;
import dev.cantus.api.devices.Signals;
import dev.cantus.network.dbc.Codec;
import dev.cantus.support.signal.SignalValue;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;

/** A device's frame, as applications see it. */
final class DecodedFrame implements Signals {
    private final Codec codec;
    private final Event event;
    private final Map<String, SignalValue> values = new LinkedHashMap<>();

    DecodedFrame(Codec codec, Event event) {
        this.codec = codec;
        this.event = event;
        byte[] payload = event.payload();
        codec.decode(payload, payload.length)
                .forEach(value -> values.put(value.signal().name(), value));
    }

    @Override
    public String message() {
        return event.subject();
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
        return present(signal).physical().doubleValue();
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

    private SignalValue present(String signal) {
        SignalValue value = values.get(codec.signal(signal).name());
        if (value == null) {
            throw new NoSuchElementException(
                    signal + " is not in this frame of " + message() + ", which has " + values.keySet());
        }
        return value;
    }
}
