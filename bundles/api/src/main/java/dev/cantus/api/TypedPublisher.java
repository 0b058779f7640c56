package dev.cantus.api;

import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The publisher of a {@link TypedChannel}.
 *
 * @param <T> the record
 * @since 1.1
 */
@ProviderType
public interface TypedPublisher<T extends Record> extends Publisher {

    /**
     * Publishes a value, with each field rounded to its nearest step. It allocates nothing.
     *
     * @throws IllegalArgumentException if a field is out of its range
     */
    default Outcome publish(T value) {
        return publish(value, Map.of());
    }

    /** Publishes a value with {@linkplain Publisher#publish(java.nio.ByteBuffer, Map) attributes of its own}. */
    Outcome publish(T value, Map<String, String> attributes);

    /** Of a periodic stream. */
    @ProviderType
    interface OfPeriodic<T extends Record> extends TypedPublisher<T>, PeriodicPublisher {}

    /** Of a sporadic stream. */
    @ProviderType
    interface OfSporadic<T extends Record> extends TypedPublisher<T>, SporadicPublisher {}
}
