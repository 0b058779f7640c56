package dev.cantus.network.j1939;

import dev.cantus.network.dbc.Codec;
import dev.cantus.support.json.Json;
import dev.cantus.support.signal.SignalValue;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A whole message. The id is null unless it is a parameter group. */
public record DecodedMessage(Codec codec, @Nullable J1939Id id, ByteBuffer payload) {
    public String message() {
        return codec.message().name();
    }

    public List<SignalValue> values() {
        byte[] bytes = new byte[payload.limit()];
        payload.get(0, bytes);
        return codec.decode(bytes, bytes.length);
    }

    public Validity validity(SignalValue value) {
        return id == null ? Validity.VALID : Validity.of(value, id);
    }

    /** Returns its signals and addresses, with two spaces before each. */
    public String text() {
        StringBuilder text = new StringBuilder();
        for (SignalValue value : values()) {
            text.append("  ").append(text(value, id));
        }
        return id == null ? text.toString() : text + "  " + id.addresses();
    }

    public static String text(SignalValue value, @Nullable J1939Id id) {
        Validity validity = id == null ? Validity.VALID : Validity.of(value, id);
        return switch (validity) {
            case VALID -> value.toString();
            case OUT_OF_RANGE -> value + " (" + validity.label() + ")";
            case NOT_AVAILABLE, ERROR -> value.signal().name() + "=" + validity.label();
        };
    }

    /** Adds its signals to a JSON object and, for a parameter group, its addresses and the signals that are not valid. */
    public Json addTo(Json json) {
        Json signals = new Json();
        Json marks = new Json();
        for (SignalValue value : values()) {
            Validity validity = validity(value);
            signals.put(value.signal().name(), validity.isMeasurement() ? value.physical() : null);
            if (validity != Validity.VALID) {
                marks.put(value.signal().name(), validity.label());
            }
        }
        json.put("signals", signals);
        return id == null
                ? json
                : json.put("pgn", id.pgn())
                        .put("source", id.source())
                        .put("destination", id.destination())
                        .put("invalid", marks);
    }
}
