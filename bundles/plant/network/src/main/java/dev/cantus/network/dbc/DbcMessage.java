package dev.cantus.network.dbc;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.support.signal.Signal;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One kind of frame.
 *
 * @param id the identifier on the wire, of 29 bits if {@code extended} and else of 11
 * @param rateSwitch whether, as an FD frame, it switches to the data bit rate
 * @param startValues the raw values that the file gives its signals until they are set, by name
 * @param length in bytes; more than 64 for a message that a transport protocol carries
 * @param senders none, if the file names none
 * @param cycleTime null for a message that is not periodic
 */
public record DbcMessage(
        int id,
        boolean extended,
        boolean fd,
        boolean rateSwitch,
        String name,
        int length,
        List<String> senders,
        @Nullable Duration cycleTime,
        List<Signal> signals,
        Map<String, BigDecimal> startValues,
        int line) {

    /** Copies the lists. */
    public DbcMessage {
        senders = List.copyOf(senders);
        signals = List.copyOf(signals);
        startValues = Map.copyOf(startValues);
    }

    /** Makes one that has no start values, and switches its rate if it is FD. */
    public DbcMessage(
            int id,
            boolean extended,
            boolean fd,
            String name,
            int length,
            List<String> senders,
            @Nullable Duration cycleTime,
            List<Signal> signals,
            int line) {
        this(id, extended, fd, true, name, length, senders, cycleTime, signals, Map.of(), line);
    }

    /** Returns whether it is an FD frame on this bus. Files mark short messages as FD that are sent either way. */
    public boolean isFdOn(BitTiming bus) {
        return bus.fd() && (fd || (length > CanFrame.CLASSIC_BYTES && length <= CanFrame.FD_BYTES));
    }

    /** Returns the longest that one of its frames takes. */
    public long worstCaseNs(BitTiming bus, boolean asFd) {
        BitTiming timing = rateSwitch ? bus : BitTiming.classic(bus.bitrate());
        return timing.worstCaseNs(extended, asFd, Math.min(length, asFd ? CanFrame.FD_BYTES : CanFrame.CLASSIC_BYTES));
    }

    /** Returns a frame of it on this bus, whose data is zeros. It must fit in one. */
    public CanFrame frame(BitTiming bus) {
        return new CanFrame().reset(id, extended, isFdOn(bus), length).rateSwitch(rateSwitch);
    }
}
