package dev.cantus.network.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Optional;

/** The bounds on a network, whichever kind of file describes it. */
final class NetworkLimits {
    /** An identifier has seven bits for the node, and two of their values are reserved. */
    static final int NODES = 126;

    /** An identifier has fourteen bits for the tag. */
    static final int CHANNELS = 16_384;

    static final int NAME_BYTES = 200;
    static final int BULK_BYTES = 16 << 20;

    /** Keeps sums of times, in nanoseconds, far from overflow. */
    static final Duration TIME = Duration.ofHours(24);

    private NetworkLimits() {}

    /** Returns what is wrong with this as the name of a subject or node, if anything is. */
    static Optional<String> faultInName(String name) {
        if (name.isEmpty()) {
            return Optional.of("a name cannot be empty");
        }
        if (name.chars().anyMatch(Character::isISOControl)) {
            return Optional.of("the name '" + name + "' has a control character");
        }
        int bytes = name.getBytes(UTF_8).length;
        return bytes > NAME_BYTES
                ? Optional.of("a name is at most " + NAME_BYTES + " bytes of UTF-8, and this one is " + bytes)
                : Optional.empty();
    }
}
