package dev.cantus.network.dbc;

import dev.cantus.support.signal.Signal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of frame.
 *
 * @param id the identifier on the wire, of 29 bits if {@code extended} and else of 11
 * @param length in bytes; more than 64 for a message that a transport protocol carries
 * @param senders none, if the file names none
 * @param cycleTime null for a message that is not periodic
 */
public record DbcMessage(
        int id,
        boolean extended,
        boolean fd,
        String name,
        int length,
        List<String> senders,
        @Nullable Duration cycleTime,
        List<Signal> signals,
        int line) {

    /** Copies the lists. */
    public DbcMessage {
        senders = List.copyOf(senders);
        signals = List.copyOf(signals);
    }
}
