package dev.cantus.network;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A channel's class, with the attributes that make sense for it. What the file leaves out is null. */
public sealed interface Traffic {
    /** Returns the class as files and reports spell it: {@code hrt}, {@code srt} or {@code nrt}. */
    default String channelClass() {
        if (this instanceof Soft) {
            return "srt";
        }
        return this instanceof Bulk ? "nrt" : "hrt";
    }

    /**
     * A periodic HRTEC.
     *
     * @param deadline at most the period
     * @param phase less than the period
     * @param priority from 1, the most urgent, to 255, for a policy that asks
     */
    record Periodic(
            Duration period,
            @Nullable Duration deadline,
            @Nullable Duration phase,
            @Nullable Integer priority) implements Traffic {}

    /** A sporadic HRTEC. */
    record Sporadic(Duration minInterval, @Nullable Duration deadline) implements Traffic {}

    /**
     * An SRTEC.
     *
     * @param expiry at least the deadline
     * @param every the mean gap of made-up traffic; without it there is none
     */
    record Soft(
            Duration deadline,
            @Nullable Duration expiry,
            @Nullable Duration every) implements Traffic {}

    /**
     * An NRTEC.
     *
     * @param every the mean gap of made-up traffic; without it there is none
     */
    record Bulk(@Nullable Duration every) implements Traffic {}
}
