package dev.cantus.network;

import dev.cantus.can.BitTiming;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The keys under {@code bus:}, with the flags that override them and the defaults for the rest.
 *
 * @param dataBitrate 0 on a classic bus
 * @param cycle the elementary cycle or, without a master, the round; null leaves the choice to the analysis
 * @param hardWindow the most that periodic HRTEC frames may take of a cycle; null leaves the choice to the analysis
 * @param hostLatency the budget for a node's lateness
 * @param abortable whether the virtual bus lets a node withdraw a pending frame
 * @param errorsPerCycle retransmissions to reserve in each window, or in each slot of a calendar
 * @param policy the name of a scheduling policy, which may be one that is yet to be deployed
 */
public record BusSettings(
        int bitrate,
        int dataBitrate,
        Timing timing,
        @Nullable Duration cycle,
        @Nullable Duration hardWindow,
        Duration hostLatency,
        boolean abortable,
        int errorsPerCycle,
        String policy) {

    /** Who says when a periodic frame is sent. */
    public enum Timing {
        /** A master's trigger, as in FTT-CAN. */
        MASTER,
        /** Reserved slots on a shared clock. */
        CALENDAR,
        /** The frames before it. */
        CHAINED;

        /** Returns its name as a file spells it. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Returns the two bit rates as the timing of frames. */
    public BitTiming bitTiming() {
        return new BitTiming(bitrate, dataBitrate);
    }
}
