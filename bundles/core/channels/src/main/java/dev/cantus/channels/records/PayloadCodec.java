package dev.cantus.channels.records;

import dev.cantus.protocol.layout.PayloadLayout;
import java.util.Optional;

/** Turns values into payloads and back. Both ways throw IllegalArgumentException for what does not fit. */
public interface PayloadCodec<T> {
    Optional<PayloadLayout> layout();

    byte[] encode(T value);

    T decode(byte[] payload);

    /** Takes a record or {@code byte[]}. */
    static <T> PayloadCodec<T> of(Class<T> type) {
        return type != byte[].class
                ? new RecordCodec<>(type)
                : new PayloadCodec<>() {
                    @Override
                    public Optional<PayloadLayout> layout() {
                        return Optional.empty();
                    }

                    @Override
                    public byte[] encode(T value) {
                        return (byte[]) value;
                    }

                    @Override
                    public T decode(byte[] payload) {
                        return type.cast(payload);
                    }
                };
    }
}
