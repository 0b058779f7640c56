package dev.cantus.network;

import java.util.List;

/**
 * One subject and who publishes it.
 *
 * @param publishers one node or more
 * @param bytes the size of an event
 * @param line where the file declares the channel
 */
public record ChannelSpec(String subject, List<String> publishers, int bytes, Traffic traffic, int line) {
    /** Copies the list. */
    public ChannelSpec {
        publishers = List.copyOf(publishers);
    }
}
