package dev.cantus.management;

import dev.cantus.protocol.Terms;
import dev.cantus.support.text.Units;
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
}
