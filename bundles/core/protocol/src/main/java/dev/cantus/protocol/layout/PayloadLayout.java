package dev.cantus.protocol.layout;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Contexts;
import dev.cantus.support.json.Json;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.support.text.Spelling;
import dev.cantus.support.text.Wording;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The fields of a payload. They follow each other with no gaps from the highest bit of the first byte, and each is big-endian. */
public final class PayloadLayout {
    private final List<FieldSpec> fields;
    private final List<Signal> signals = new ArrayList<>();
    private final int bits;

    /** Throws IllegalArgumentException if two fields have one name. */
    public PayloadLayout(List<FieldSpec> fields) {
        this.fields = List.copyOf(fields);
        Set<String> names = new HashSet<>();
        int before = 0;
        for (FieldSpec field : fields) {
            if (!names.add(field.name())) {
                throw new IllegalArgumentException("there are two fields named " + field.name());
            }
            signals.add(field.signal(before));
            before += field.bits();
        }
        bits = before;
    }

    /** Reads what {@link #onTheWire} wrote. A text that is empty, or that this release cannot read, leaves the payload raw. */
    public static Optional<PayloadLayout> fromTheWire(String text) {
        try {
            return text.isEmpty() ? Optional.empty() : Optional.of(parse(text, ";"));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    public static Optional<PayloadLayout> of(Contexts contexts) {
        return fromTheWire(contexts.layout());
    }

    /** Reads fields as an operator writes them: {@code level: float32 l, state: uint8}. */
    public static PayloadLayout parse(String text) {
        return parse(text.strip().replaceFirst("^\\{(.*)}$", "$1"), ",");
    }

    private static PayloadLayout parse(String text, String separator) {
        List<FieldSpec> fields = new ArrayList<>();
        for (String field : text.split(separator, -1)) {
            String[] parts = field.split(":", 2);
            if (parts.length < 2) {
                throw new IllegalArgumentException("'" + field.strip() + "' is not NAME: " + FieldText.FORM);
            }
            fields.add(FieldText.read(parts[0].strip(), parts[1]));
        }
        return new PayloadLayout(fields);
    }

    public String onTheWire() {
        return fields.stream()
                .map(field -> field.name() + ":" + FieldText.write(field, true))
                .collect(Collectors.joining(";"));
    }

    public List<FieldSpec> fields() {
        return fields;
    }

    /** Returns each field as the signal codec takes it. */
    public List<Signal> signals() {
        return Collections.unmodifiableList(signals);
    }

    public int bytes() {
        return (bits + 7) / 8;
    }

    /** Returns the size of an event: its bytes, or the next length that a frame can have. */
    public int eventBytes() {
        return bytes() <= CanFrame.FD_BYTES ? CanFrame.paddedLength(bytes()) : bytes();
    }

    /** Returns how the size comes about, as in "level 32 + state 8 = 40 bits". */
    public String arithmetic() {
        return fields.stream().map(field -> field.name() + " " + field.bits()).collect(Collectors.joining(" + "))
                + " = " + bits + " bits";
    }

    /** Returns the first field in which another layout disagrees. Fields that only one has appended are no disagreement. */
    public Optional<String> difference(PayloadLayout other) {
        return IntStream.range(0, Math.min(fields.size(), other.fields.size()))
                .filter(i -> !fields.get(i).agreesWith(other.fields.get(i)))
                .mapToObj(i -> "field %d is '%s', not '%s'".formatted(i + 1, other.fields.get(i), fields.get(i)))
                .findFirst();
    }

    /** Returns why events of this size, and with this layout as the wire has it, cannot be read with these fields. */
    public Optional<String> objectionTo(String published, int size) {
        return fromTheWire(published)
                .flatMap(this::difference)
                .map(difference -> "as it is published, " + difference)
                .or(() -> signals.stream()
                        .filter(signal -> !signal.fitsIn(size))
                        .findFirst()
                        .map(signal -> "its events have %s, and the fields up to %s need %d"
                                .formatted(
                                        Wording.count(size, "byte"),
                                        signal.name(),
                                        ((signal.start() ^ 7) + signal.length() + 7) / 8)));
    }

    /** Returns the fields that the payload is long enough for. */
    public List<FieldValue> decode(byte[] payload) {
        List<FieldValue> values = new ArrayList<>();
        for (int i = 0; i < fields.size() && signals.get(i).fitsIn(payload.length); i++) {
            values.add(new FieldValue(fields.get(i), SignalValue.read(signals.get(i), payload)));
        }
        return values;
    }

    /** Returns each {@link FieldValue#value} by name, in order. */
    public Map<String, Object> values(byte[] payload) {
        Map<String, Object> values = new LinkedHashMap<>();
        decode(payload).forEach(value -> values.put(value.field().name(), value.value()));
        return Collections.unmodifiableMap(values);
    }

    /** As above, for the bytes that remain in a buffer. It copies no more of them than its fields take. */
    public Map<String, Object> values(ByteBuffer payload) {
        byte[] bytes = new byte[Math.min(bytes(), payload.remaining())];
        payload.get(payload.position(), bytes);
        return values(bytes);
    }

    /** Returns a payload as a person reads it. */
    public String describe(byte[] payload) {
        return decode(payload).stream().map(FieldValue::toString).collect(Collectors.joining("  "));
    }

    /** Returns a payload of at least this size. It throws IllegalArgumentException unless each field, and no other, has a value. */
    public byte[] encode(Map<String, ?> values, int size) {
        List<String> names = fields.stream().map(FieldSpec::name).toList();
        for (String name : values.keySet()) {
            if (!names.contains(name)) {
                throw new IllegalArgumentException(Spelling.unknown("field", name, names));
            }
        }
        byte[] payload = new byte[Math.max(size, bytes())];
        for (int i = 0; i < fields.size(); i++) {
            Object given = values.get(names.get(i));
            if (given == null) {
                throw new IllegalArgumentException(names.get(i) + " needs a value; the fields are " + this);
            }
            FieldValue.of(fields.get(i), signals.get(i), given).bits().write(payload);
        }
        return payload;
    }

    /** Returns the fields for a JSON document. */
    public List<Json> json() {
        return fields.stream()
                .map(field -> new Json()
                        .put("name", field.name())
                        .put("type", field.type().keyword())
                        .put("bits", field.bits())
                        .put("scale", field.scale())
                        .put("offset", field.offset())
                        .put("min", Double.isFinite(field.min()) ? Double.valueOf(field.min()) : null)
                        .put("max", Double.isFinite(field.max()) ? Double.valueOf(field.max()) : null)
                        .put("unit", field.unit())
                        .put("labels", field.labels()))
                .toList();
    }

    @Override
    public String toString() {
        return fields.stream().map(FieldSpec::toString).collect(Collectors.joining(", "));
    }
}
