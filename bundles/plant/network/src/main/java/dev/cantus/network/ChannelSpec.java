package dev.cantus.network;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One subject and who publishes it.
 *
 * @param publishers one node or more
 * @param bytes the size of an event
 * @param line where the file declares the channel
 */
public record ChannelSpec(
        String subject, List<String> publishers, int bytes, Traffic traffic, int line, Extras extras) {
    /**
     * What few channels have.
     *
     * @param redundant whether a publisher yields its slot in a calendar to one that has already sent the event
     * @param fastPeriod a shorter period that is reserved for it on a bus with no master
     */
    public record Extras(
            Contexts contexts, boolean redundant, @Nullable Duration fastPeriod) {
        public static final Extras NONE = new Extras(Contexts.NONE, false, null);
    }

    /** Copies the list. */
    public ChannelSpec {
        publishers = List.copyOf(publishers);
    }

    /** Makes a channel with no extras. */
    public ChannelSpec(String subject, List<String> publishers, int bytes, Traffic traffic, int line) {
        this(subject, publishers, bytes, traffic, line, Extras.NONE);
    }

    /** Returns what each of its publishers asks for, or throws IllegalArgumentException if that is out of range. */
    public Announcement announcement(BitTiming timing) {
        return new Announcement(subject, 0, terms(timing), extras.contexts());
    }

    /** Returns its terms. A length that FD lacks is padded. */
    public Terms terms(BitTiming timing) {
        int padded = bytes <= timing.maxBytes() ? CanFrame.paddedLength(bytes) : bytes;
        if (traffic instanceof Traffic.Periodic t) {
            return new Terms.Periodic(
                    padded,
                    t.period().toNanos(),
                    nanos(t.deadline(), t.period().toNanos()),
                    nanos(t.phase(), Terms.Periodic.OPEN_PHASE),
                    t.priority() == null ? 0 : t.priority());
        }
        if (traffic instanceof Traffic.Sporadic t) {
            return new Terms.Sporadic(
                    padded,
                    t.minInterval().toNanos(),
                    nanos(t.deadline(), t.minInterval().toNanos()));
        }
        if (traffic instanceof Traffic.Soft t) {
            return new Terms.Soft(padded, t.deadline().toNanos(), nanos(t.expiry(), Terms.Soft.NO_EXPIRY));
        }
        return new Terms.Bulk(bytes, Terms.Bulk.NORMAL);
    }

    private static long nanos(@Nullable Duration time, long otherwise) {
        return time == null ? otherwise : time.toNanos();
    }
}
