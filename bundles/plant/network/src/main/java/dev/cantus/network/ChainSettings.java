package dev.cantus.network;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys under {@code chain:}.
 *
 * @param shiftLeft whether the frames behind a missing one move up, or keep their slots
 * @param preFire how early a frame is offered, so that it waits behind the one before it
 * @param start the sporadic subject that starts each run of linear time; null for circular time
 * @param followsSpeed whether a tick stretches with the time between the last two starts
 * @param clockless the nodes that can only react at once
 */
public record ChainSettings(
        boolean shiftLeft, Duration preFire, @Nullable String start, boolean followsSpeed, List<String> clockless) {
    /** What a file with no such section has. */
    public static final ChainSettings DEFAULT = new ChainSettings(false, Duration.ZERO, null, false, List.of());

    /** Copies the list. */
    public ChainSettings {
        clockless = List.copyOf(clockless);
    }
}
