package dev.cantus.transport.socketcand;

import dev.cantus.can.CanFrame;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;

/** Messages on their way to a peer, in a buffer of fixed size. A writer first asks whether there is room. */
final class CommandWriter {
    private static final int CAPACITY = 16 * 1024;
    private static final String DIGITS = "0123456789ABCDEF";

    /** An FD frame's flags, as SocketCAN has them: its data phase is at the data bit rate. */
    private static final int BIT_RATE_SWITCH = 1;

    private final ByteBuffer bytes = ByteBuffer.allocate(CAPACITY);

    boolean hasRoomFor(int messages) {
        return bytes.remaining() >= messages * CommandReader.MAX_BYTES;
    }

    boolean isEmpty() {
        return bytes.position() == 0;
    }

    /** Returns how many bytes the channel took. */
    int writeTo(WritableByteChannel channel) throws IOException {
        if (isEmpty()) {
            return 0;
        }
        try {
            return channel.write(bytes.flip());
        } finally {
            bytes.compact();
        }
    }

    void discard() {
        bytes.clear();
    }

    /** Writes a message, unless the peer has left no room for it. */
    void say(String words) {
        if (hasRoomFor(1)) {
            text("< ").text(words).text(" >");
        }
    }

    void say(String command, long timeNs) {
        if (hasRoomFor(1)) {
            text("< ").text(command).text(" ").time(timeNs).text(" >");
        }
    }

    /** Writes a refusal as an error frame of the class "not sent". python-can cannot read on after any other kind of error. */
    void errorFrame(long timeNs, String cause) {
        if (hasRoomFor(1)) {
            text("< error 001 ").time(timeNs).text(" ").text(cause).text(" >");
        }
    }

    /** Writes a frame as a client does. */
    void send(CanFrame frame) {
        text(frame.fd() ? "< fdsend " : "< send ");
        if (frame.remote()) {
            // socketcand hands the flags of an identifier on to the kernel, and wants a word for each byte.
            digits(frame.id() | CommandReader.REMOTE_FLAG | (frame.extended() ? CommandReader.EXTENDED_FLAG : 0), 16, 8)
                    .text(" ");
            digits(frame.statedLength(), 10, 1)
                    .text(" 0".repeat(frame.statedLength()))
                    .text(" >");
        } else {
            id(frame, frame.fd()).digits(frame.length(), 10, 1).data(frame, " ").text(" >");
        }
    }

    /**
     * Writes a frame as a server does. python-can 4.1 throws away the character after the last whole message of each
     * read, so a space goes first; it also needs both spaces around empty data.
     */
    void heard(String command, boolean withFlags, CanFrame frame, long timeNs, boolean spaced) {
        text(withFlags ? " < fd" : " < ")
                .text(command)
                .text(" ")
                .id(frame, withFlags)
                .time(timeNs);
        text(spaced ? "" : " ").data(frame, spaced ? " " : "").text(" >");
    }

    void heardRemote(String command, CanFrame frame, long timeNs) {
        text(" < ").text(command).text(" ").id(frame, false).time(timeNs);
        text(" ").digits(frame.statedLength(), 10, 1).text(" >");
    }

    private CommandWriter id(CanFrame frame, boolean withFlags) {
        digits(frame.id(), 16, frame.extended() ? 8 : 3).text(" ");
        return withFlags
                ? digits(frame.rateSwitch() ? BIT_RATE_SWITCH : 0, 16, 2).text(" ")
                : this;
    }

    private CommandWriter data(CanFrame frame, String beforeEach) {
        for (int i = 0; i < frame.length(); i++) {
            text(beforeEach).digits(frame.data()[i] & 0xFF, 16, 2);
        }
        return this;
    }

    private CommandWriter time(long timeNs) {
        long us = Math.max(0, timeNs) / 1_000;
        return digits(us / 1_000_000, 10, 1).text(".").digits(us % 1_000_000, 10, 6);
    }

    private CommandWriter digits(long value, int radix, int atLeast) {
        if (value >= radix || atLeast > 1) {
            digits(value / radix, radix, atLeast - 1);
        }
        bytes.put((byte) DIGITS.charAt((int) (value % radix)));
        return this;
    }

    private CommandWriter text(String text) {
        for (int i = 0; i < text.length(); i++) {
            bytes.put((byte) text.charAt(i));
        }
        return this;
    }
}
