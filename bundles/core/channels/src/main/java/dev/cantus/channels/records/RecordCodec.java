package dev.cantus.channels.records;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.layout.FieldValue;
import dev.cantus.protocol.layout.PayloadLayout;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The codec of one record class. Nothing caches it, since that would keep a stopped bundle's classes alive. */
public final class RecordCodec<T> implements PayloadCodec<T> {
    private final Constructor<T> constructor;
    private final ComponentCodec[] components;
    private final PayloadLayout layout;
    private volatile String lastAgreed = "";

    /** Throws IllegalArgumentException for a class that cannot be a payload. */
    public RecordCodec(Class<T> type) {
        if (!type.isRecord()) {
            throw new IllegalArgumentException(type.getSimpleName() + " is not a record");
        }
        RecordComponent[] declared = type.getRecordComponents();
        try {
            layout = new PayloadLayout(
                    Stream.of(declared).map(ComponentCodec::fieldOf).toList());
            components = new ComponentCodec[declared.length];
            for (int i = 0; i < declared.length; i++) {
                components[i] = new ComponentCodec(
                        declared[i], layout.fields().get(i), layout.signals().get(i));
            }
            constructor = type.getDeclaredConstructor(
                    Stream.of(declared).map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
        } catch (IllegalArgumentException | ReflectiveOperationException | InaccessibleObjectException e) {
            throw new IllegalArgumentException(type.getSimpleName() + " cannot be a payload: " + e.getMessage(), e);
        }
    }

    @Override
    public Optional<PayloadLayout> layout() {
        return Optional.of(layout);
    }

    /** Throws IllegalArgumentException if a layout, as the wire has it, disagrees with the record's. */
    public void requireAgreement(String published) {
        if (!published.equals(lastAgreed)) {
            layout.objectionTo(published, layout.bytes()).ifPresent(why -> {
                throw new IllegalArgumentException(why);
            });
            lastAgreed = published;
        }
    }

    /** Writes a value over the start of a payload. It allocates nothing. */
    public void write(T value, byte[] payload) {
        requireNonNull(value);
        for (ComponentCodec component : components) {
            component.write(value, payload);
        }
    }

    @Override
    public byte[] encode(T value) {
        byte[] payload = new byte[layout.bytes()];
        write(value, payload);
        return payload;
    }

    @Override
    public T decode(byte[] payload) {
        layout.objectionTo("", payload.length).ifPresent(why -> {
            throw new IllegalArgumentException(why);
        });
        List<FieldValue> values = layout.decode(payload);
        Object[] arguments = new Object[components.length];
        Arrays.setAll(arguments, i -> components[i].toJava(values.get(i)));
        try {
            return constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw new IllegalArgumentException(
                    constructor.getDeclaringClass().getSimpleName() + " does not take " + layout.describe(payload)
                            + ": " + cause,
                    cause);
        }
    }
}
