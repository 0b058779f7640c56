package dev.cantus.support.text;

import dev.cantus.can.BitTiming;
import org.jspecify.annotations.Nullable;

/** Phrases that several reports share. */
public final class Wording {
    private Wording() {}

    /** Returns a time with its unit, or null for none. */
    public static @Nullable String time(@Nullable Long ns) {
        return ns == null ? null : Units.time(ns);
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
