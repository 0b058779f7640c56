package dev.cantus.network.dbc;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a DBC file says of its bus.
 *
 * @param fdLine the line that says that the bus is CAN FD, or null
 * @param j1939Ids the identifiers of the messages that are parameter groups of J1939 or NMEA 2000
 */
public record DbcBus(
        @Nullable Rate bitrate,
        @Nullable Rate dataBitrate,
        @Nullable Integer fdLine,
        Set<Integer> j1939Ids) {

    /** A bit rate as the file has it, which may be none that CAN has. */
    public record Rate(String text, int line) {}

    public DbcBus {
        j1939Ids = Set.copyOf(j1939Ids);
    }
}
