package dev.cantus.api;

import java.time.Duration;
import java.util.Optional;

/** The deadline and expiry of a soft event, both counted from when it is published. It is immutable. */
public final class Urgency {
    private final Duration deadline;
    private final Optional<Duration> expiry;

    private Urgency(Duration deadline, Optional<Duration> expiry) {
        this.deadline = Checks.time("deadline", deadline);
        this.expiry = expiry;
    }

    /** Returns an urgency with this deadline, and the channel's expiry. */
    public static Urgency within(Duration deadline) {
        return new Urgency(deadline, Optional.empty());
    }

    /** Returns this urgency with an expiry of its own, at which an unsent event is dropped. */
    public Urgency expiry(Duration expiry) {
        return new Urgency(deadline, Optional.of(Checks.time("expiry", expiry)));
    }

    /** Returns the deadline. */
    public Duration deadline() {
        return deadline;
    }

    /** Returns the expiry, if one was set. */
    public Optional<Duration> expiry() {
        return expiry;
    }
}
