package dev.cantus.management;

import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.PeriodicBounds;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Units;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stream's terms as tables and JSON show them. */
public final class TermsText {
    private TermsText() {}

    /** Returns when a stream's events come, as in "every 10 ms". */
    public static @Nullable String timing(Terms terms) {
        if (terms instanceof Terms.Periodic periodic) {
            return "every " + Units.time(periodic.periodNs());
        }
        return terms instanceof Terms.Sporadic sporadic ? Units.time(sporadic.minIntervalNs()) + " apart" : null;
    }

    /** A periodic event is held until its deadline, however early its frame comes. Any other is delivered as it comes. */
    public static @Nullable String delivery(Terms terms) {
        Long deadlineNs = deadlineNs(terms);
        return deadlineNs == null
                ? null
                : (terms instanceof Terms.Periodic ? "at " : "within ") + Units.time(deadlineNs);
    }

    public static @Nullable Long periodNs(Terms terms) {
        return terms instanceof Terms.Periodic periodic ? Long.valueOf(periodic.periodNs()) : null;
    }

    public static @Nullable Long deadlineNs(Terms terms) {
        if (terms instanceof Terms.Periodic periodic) {
            return periodic.deadlineNs();
        }
        if (terms instanceof Terms.Sporadic sporadic) {
            return sporadic.deadlineNs();
        }
        return terms instanceof Terms.Soft soft ? Long.valueOf(soft.deadlineNs()) : null;
    }

    /** Returns when in its period an admitted periodic stream is released. */
    public static @Nullable Long phaseNs(@Nullable StreamInfo stream) {
        return stream != null && stream.terms() instanceof Terms.Periodic periodic && periodic.phaseNs() >= 0
                ? Long.valueOf(periodic.phaseNs())
                : null;
    }

    /** Adds what only a periodic stream has. */
    public static Json putPeriodic(Json json, @Nullable StreamInfo stream, @Nullable PeriodicBounds bounds) {
        return json.putMicros("phase_us", phaseNs(stream))
                .put(
                        "after",
                        stream == null || stream.contexts().after().isEmpty()
                                ? null
                                : stream.contexts().after())
                .putMicros("end_to_end_us", bounds == null ? null : bounds.endToEndNs())
                .putMicros("stall_tolerance_us", bounds == null ? null : Long.valueOf(bounds.stallToleranceNs()));
    }

    public static @Nullable String stallTolerance(@Nullable PeriodicBounds bounds) {
        return bounds == null ? null : bounds.stallToleranceNs() == 0 ? "none" : Units.time(bounds.stallToleranceNs());
    }

    /** Returns a sentence on a stream that comes after another. */
    public static Optional<String> sequence(
            String subject, @Nullable StreamInfo stream, @Nullable PeriodicBounds bounds) {
        Long endToEndNs = bounds == null ? null : bounds.endToEndNs();
        return stream == null || endToEndNs == null
                ? Optional.empty()
                : Optional.of(subject + " comes after " + stream.contexts().after() + ", and is delivered "
                        + Units.time(endToEndNs) + " after the release that starts the loop.");
    }
}
