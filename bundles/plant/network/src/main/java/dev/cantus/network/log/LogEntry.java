package dev.cantus.network.log;

import dev.cantus.can.CanFrame;

/**
 * A frame of a log.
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

    /** Returns a remote frame with this one's time, bus and identifier. */
    LogEntry asRemote(int lengthCode) {
        return new LogEntry(
                timeNs,
                bus,
                new CanFrame().resetRemote(frame.id(), frame.extended(), LogFields.length(lengthCode, false)));
    }

    LogEntry withRateSwitch(boolean on) {
        frame.rateSwitch(on);
        return this;
    }
}
