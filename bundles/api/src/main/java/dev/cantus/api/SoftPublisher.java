package dev.cantus.api;

import java.nio.ByteBuffer;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/** The publisher of a soft channel, whose events may have a deadline and an expiry of their own. */
@ProviderType
public interface SoftPublisher extends Publisher {
    /** Publishes an event that is more or less urgent than the channel's others. */
    default Outcome publish(byte[] payload, Urgency urgency) {
        return publish(ByteBuffer.wrap(payload), urgency, Map.of());
    }

    /** Publishes an event with both an urgency and {@linkplain #publish(ByteBuffer, Map) attributes} of its own. */
    Outcome publish(ByteBuffer payload, Urgency urgency, Map<String, String> attributes);
}
