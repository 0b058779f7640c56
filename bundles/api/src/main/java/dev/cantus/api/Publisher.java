package dev.cantus.api;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The right to publish a subject. Publishing never blocks, and copies the payload. The payload of a hard or soft event
 * has exactly the announced size, and that of a bulk event at most that; any other causes an IllegalArgumentException.
 */
@ProviderType
public interface Publisher extends Handle {
    /** Publishes an event. */
    Outcome publish(byte[] payload);

    /** Publishes an event with {@linkplain #publish(ByteBuffer, Map) attributes of its own}. */
    default Outcome publish(byte[] payload, Map<String, String> attributes) {
        return publish(ByteBuffer.wrap(payload), attributes);
    }

    /** Publishes the bytes that remain in a buffer, and leaves its position as it is. So flip one that you have just filled. */
    default Outcome publish(ByteBuffer payload) {
        return publish(payload, Map.of());
    }

    /**
     * Publishes an event with attributes of its own, which are laid over the channel's. They take up to 255 bytes. On
     * a soft channel they cost extra frames. On a hard one, where all is reserved ahead, they must be one of the sets
     * that were {@linkplain Periodic#allowing allowed} at the announcement.
     */
    Outcome publish(ByteBuffer payload, Map<String, String> attributes);

    /**
     * Waits until all that was published has been sent or has expired. Call it before closing, if that matters.
     *
     * @return false at the timeout, or if this publisher is refused or closed, which {@link #state()} tells apart
     */
    boolean flush(Duration timeout) throws InterruptedException;
}
