package dev.cantus.network.log;

import dev.cantus.can.CanFrame;

/**
 * A data frame of a log.
 *
 * @param bus the name of its interface, or the number of its channel
 */
public record LogEntry(long timeNs, String bus, CanFrame frame) implements LogItem {
    /** The time of a frame whose line has none. */
    public static final long NO_TIME = -1;

    /** Throws IllegalArgumentException if no frame can be so. */
    static LogEntry of(long timeNs, String bus, int id, boolean extended, boolean fd, byte[] data) {
        CanFrame frame = new CanFrame();
        frame.reset(id, extended, fd, data.length);
        if (frame.length() != data.length) {
            throw new IllegalArgumentException("no FD frame has " + data.length + " bytes");
        }
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        return new LogEntry(timeNs, bus, frame);
    }
}
