package dev.cantus.management.text;

import dev.cantus.can.BitTiming;
import dev.cantus.can.support.Units;
import dev.cantus.protocol.Terms;
import org.jspecify.annotations.Nullable;

/** How a stream's terms are put into words. */
public final class Wording {
    private Wording() {}

    /** Returns a time with its unit, or null for none. */
    public static @Nullable String time(@Nullable Long ns) {
        return ns == null ? null : Units.time(ns);
    }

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

    /** Returns the kind and speed of a bus, as in "CAN at 500 kbit/s". */
    public static String bus(BitTiming timing) {
        return timing.fd()
                ? "CAN FD at " + Units.bitrate(timing.bitrate()) + " and " + Units.bitrate(timing.dataBitrate())
                : "CAN at " + Units.bitrate(timing.bitrate());
    }

    /** Returns a number with its noun, as in "1 stream" and "2 streams". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
