package dev.cantus.api;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The terms of a periodic hard stream. It is immutable: each setter returns new terms.
 *
 * <p>The period, deadline and phase are rounded down to whole cycles of the bus, and a deadline of less than one cycle
 * is refused.
 */
public final class Periodic {
    private final Duration period;
    private int bytes = 8;
    private @Nullable Duration deadline;
    private @Nullable Duration phase;
    private @Nullable Duration freshFor;
    private @Nullable Duration stallTolerance;
    private @Nullable String after;
    private int priority;
    private boolean claimed;
    private Map<String, String> attributes = Map.of();
    private List<Map<String, String>> allowed = List.of();

    private Periodic(Duration period) {
        this.period = period;
    }

    /** Returns the terms for 8 bytes with this period, and a deadline as long. */
    public static Periodic every(Duration period) {
        return new Periodic(Checks.time("period", period));
    }

    /** Sets the size of every event. */
    public Periodic bytes(int bytes) {
        return changed(terms -> terms.bytes = Checks.frameBytes(bytes));
    }

    /** Sets how long after each release the event is delivered. It is at most the period. */
    public Periodic deadline(Duration deadline) {
        if (deadline.compareTo(period) > 0) {
            throw new IllegalArgumentException("the deadline " + deadline + " is longer than the period " + period);
        }
        return changed(terms -> terms.deadline = Checks.time("deadline", deadline));
    }

    /** Fixes the releases against those of other streams with a phase. Without it the master picks the best one. */
    public Periodic phase(Duration phase) {
        if (phase.isNegative() || phase.compareTo(period) >= 0) {
            throw new IllegalArgumentException("the phase " + phase + " is not within the period " + period);
        }
        return changed(terms -> terms.phase = phase);
    }

    /** Lets a value count as fresh for this long after it was published, and not just the first time that it is sent. */
    public Periodic freshFor(Duration window) {
        return changed(terms -> terms.freshFor = Checks.time("refreshness window", window));
    }

    /**
     * Asks for proof that no instance is lost when the publisher's host or the master stalls for this long. The master refuses
     * the stream if it cannot prove that, and later refuses whatever would take the proof away.
     *
     * @since 1.1
     */
    public Periodic stallTolerance(Duration stall) {
        return changed(terms -> terms.stallTolerance = Checks.time("stall tolerance", stall));
    }

    /**
     * Says that each value is computed from the latest of another periodic subject with the same period. The master then
     * releases this stream in the cycle that starts with that one's delivery, so publish from the subscription's handler. Both are
     * delivered as early as the bus allows, unless their own deadline is shorter than the period.
     *
     * @since 1.1
     */
    public Periodic after(String subject) {
        if (subject.isBlank()) {
            throw new IllegalArgumentException("a subject is not blank");
        }
        return changed(terms -> terms.after = subject);
    }

    /** Sets a fixed priority, from 1, the most urgent, to 255. Such streams go before all that the policy orders. */
    public Periodic priority(int priority) {
        return changed(terms -> terms.priority = Checks.range("priority", priority, 1, 255));
    }

    /** Adds an attribute that every event carries, at no cost on the bus. All of them take up to 255 bytes. */
    public Periodic attribute(String name, String value) {
        return changed(terms -> terms.attributes = Checks.with(attributes, name, value));
    }

    /**
     * Adds a set of attributes that single events may carry. The first such set takes one more byte of the frame, which
     * leaves 7 {@linkplain #bytes(int) bytes} on classic CAN.
     */
    public Periodic allowing(Map<String, String> eventAttributes) {
        return changed(terms -> terms.allowed = Checks.with(allowed, eventAttributes));
    }

    /**
     * Claims the subject. The master refuses this publisher if there is another, and from then on refuses any other.
     *
     * @since 1.1
     */
    public Periodic claim() {
        return changed(terms -> terms.claimed = true);
    }

    /**
     * Returns whether the subject is claimed.
     *
     * @since 1.1
     */
    public boolean isClaimed() {
        return claimed;
    }

    /** Returns the period. */
    public Duration period() {
        return period;
    }

    /** Returns the size of every event. */
    public int bytes() {
        return bytes;
    }

    /** Returns the deadline. */
    public Duration deadline() {
        return deadline != null ? deadline : period;
    }

    /** Returns the phase, if it is fixed. */
    public Optional<Duration> phase() {
        return Optional.ofNullable(phase);
    }

    /** Returns the refreshness window, if there is one. */
    public Optional<Duration> freshFor() {
        return Optional.ofNullable(freshFor);
    }

    /**
     * Returns the stall that the stream must tolerate, if that is asked for.
     *
     * @since 1.1
     */
    public Optional<Duration> stallTolerance() {
        return Optional.ofNullable(stallTolerance);
    }

    /**
     * Returns the subject from which this one is computed, if there is one.
     *
     * @since 1.1
     */
    public Optional<String> after() {
        return Optional.ofNullable(after);
    }

    /** Returns the fixed priority, if there is one. */
    public OptionalInt priority() {
        return priority == 0 ? OptionalInt.empty() : OptionalInt.of(priority);
    }

    /** Returns the attributes of every event. */
    public Map<String, String> attributes() {
        return attributes;
    }

    /** Returns the sets of attributes that single events may carry. */
    public List<Map<String, String>> allowed() {
        return allowed;
    }

    private Periodic changed(Consumer<Periodic> change) {
        Periodic copy = new Periodic(period);
        copy.bytes = bytes;
        copy.deadline = deadline;
        copy.phase = phase;
        copy.freshFor = freshFor;
        copy.stallTolerance = stallTolerance;
        copy.after = after;
        copy.priority = priority;
        copy.claimed = claimed;
        copy.attributes = attributes;
        copy.allowed = allowed;
        change.accept(copy);
        return copy;
    }

    @Override
    public String toString() {
        return "Periodic[" + bytes + " bytes every " + period + ", deadline " + deadline() + "]";
    }
}
