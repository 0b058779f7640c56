package dev.cantus.transport.socketcand;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cantus.can.CanFrame;
import java.net.ProtocolException;
import java.nio.ByteBuffer;

/**
 * Reads messages such as {@code < send 123 2 1 ab >}, one at a time. Words count from 0, and one that is missing or
 * malformed is an IllegalArgumentException whose message can go back to the peer.
 */
final class CommandReader {
    /** The most bytes from the end of one message to the end of the next. A full FD frame takes 230. */
    static final int MAX_BYTES = 512;

    private static final int EXTENDED_DIGITS = 8;
    private static final int MAX_BASE_ID = 0x7FF;
    private static final long ID_BITS = 0x1FFF_FFFF;
    private static final long ERROR_FLAG = 0x2000_0000;
    static final long REMOTE_FLAG = 0x4000_0000;
    static final long EXTENDED_FLAG = 0x8000_0000L;
    private static final long LAST_SECOND = 1L << 32;

    private final byte[] text = new byte[MAX_BYTES];
    private final int[] starts = new int[MAX_BYTES];
    private final int[] ends = new int[MAX_BYTES];
    private int length;
    private int words;

    /** Consumes bytes up to the end of a message, and returns false if they run out first. */
    boolean read(ByteBuffer in) throws ProtocolException {
        while (in.hasRemaining()) {
            byte next = in.get();
            if (next == '>') {
                split();
                length = 0;
                return true;
            }
            if (length == MAX_BYTES) {
                throw new ProtocolException("a message is longer than " + MAX_BYTES + " bytes");
            }
            text[length++] = next;
        }
        return false;
    }

    int words() {
        return words;
    }

    /** Returns the first word, or an empty text. */
    String command() {
        return words == 0 ? "" : word(0);
    }

    String word(int index) {
        return new String(text, starts[index], width(index), US_ASCII);
    }

    /** Returns all the words, fit for a log. */
    @Override
    public String toString() {
        return words == 0
                ? ""
                : new String(text, starts[0], ends[words - 1] - starts[0], US_ASCII).replaceAll("[^ -~]", "?");
    }

    int decimal(int index) {
        return (int) number(starts[index], width(index), 10, Integer.MAX_VALUE);
    }

    /** Reads {@code seconds.fraction}. */
    long timeNs(int index) {
        int end = starts[index] + width(index);
        int point = starts[index];
        while (point < end && text[point] != '.') {
            point++;
        }
        long fractionNs = number(point + 1, end - point - 1, 10, 999_999_999);
        for (int digits = end - point - 1; digits < 9; digits++) {
            fractionNs *= 10;
        }
        return number(starts[index], point - starts[index], 10, LAST_SECOND) * 1_000_000_000 + fractionNs;
    }

    /** Reads two words: seconds and microseconds. */
    long intervalNs(int index) {
        return decimal(index) * 1_000_000_000L + decimal(index + 1) * 1_000L;
    }

    int id(int index) {
        long id = scanned(index) & ID_BITS;
        if ((scanned(index) & ERROR_FLAG) != 0) {
            throw new IllegalArgumentException("bad number");
        }
        return (int) id;
    }

    /** Eight digits mark a 29-bit identifier, but python-can does not pad, so a large value does too. So does SocketCAN's flag. */
    boolean extended(int index) {
        return (scanned(index) & EXTENDED_FLAG) != 0
                || (width(index) == EXTENDED_DIGITS && (scanned(index) & REMOTE_FLAG) == 0)
                || id(index) > MAX_BASE_ID;
    }

    /** Reads a frame as a client writes it: a length, then a word for each byte. More than 8 bytes make it FD. */
    void toSend(int idIndex, int lengthIndex, boolean fd, CanFrame into) {
        // socketcand reads the length as decimal, and python-can writes it as hex.
        long asHex = number(starts[lengthIndex], width(lengthIndex), 16, 0xFF);
        int bytes = words - lengthIndex - 1;
        if ((scanned(idIndex) & REMOTE_FLAG) != 0) {
            into.resetRemote(id(idIndex), extended(idIndex), (int) asHex);
            return;
        }
        if (asHex != bytes && asHex != bytes / 10 * 16 + bytes % 10) {
            throw new IllegalArgumentException("the length does not match the data");
        }
        into.reset(id(idIndex), extended(idIndex), fd || bytes > CanFrame.CLASSIC_BYTES, bytes)
                .rateSwitch(!fd || (scanned(idIndex + 1) & 1) != 0);
        for (int i = 0; i < bytes; i++) {
            long value = scanned(lengthIndex + 1 + i);
            if (value < Byte.MIN_VALUE || value > 0xFF) {
                throw new IllegalArgumentException("bad number");
            }
            into.data()[i] = (byte) value;
        }
    }

    /** Reads a frame as a server writes it, with or without spaces in the data, and returns its time. */
    long heard(boolean fd, CanFrame into) {
        int timeIndex = fd ? 3 : 2;
        int digits = 0;
        for (int index = timeIndex + 1; index < words; index++) {
            if (width(index) % 2 != 0) {
                throw new IllegalArgumentException("half a byte");
            }
            digits += width(index);
        }
        into.reset(id(1), extended(1), fd || digits / 2 > CanFrame.CLASSIC_BYTES, digits / 2)
                .rateSwitch(!fd || (scanned(2) & 1) != 0);
        int filled = 0;
        for (int index = timeIndex + 1; index < words; index++) {
            for (int at = starts[index]; at < ends[index]; at += 2) {
                into.data()[filled++] = (byte) number(at, 2, 16, 0xFF);
            }
        }
        return timeNs(timeIndex);
    }

    /** Reads {@code rtr ID TIME}, with the length that a Cantus server adds, and returns the time. */
    long heardRemote(CanFrame into) {
        into.resetRemote(id(1), extended(1), words > 3 ? decimal(3) : 0);
        return timeNs(2);
    }

    /** Reads hex as sscanf does. SavvyCAN writes its signed integers with a minus, or sign-extended to 16 digits. */
    private long scanned(int index) {
        int end = starts[index] + width(index);
        boolean negative = text[starts[index]] == '-';
        int start = starts[index] + (negative ? 1 : 0);
        int low = Math.max(start, end - EXTENDED_DIGITS);
        long high = low == start ? 0 : number(start, low - start, 16, 0xFFFF_FFFFL);
        long value = high << Integer.SIZE | number(low, end - low, 16, 0xFFFF_FFFFL);
        if (high != 0 && (int) value != value) {
            throw new IllegalArgumentException("bad number");
        }
        return negative ? -value : value;
    }

    /** What comes before the last opening bracket is noise. With no such bracket, all is. */
    private void split() {
        int at = length;
        while (at > 0 && text[at - 1] != '<') {
            at--;
        }
        words = 0;
        for (; at > 0 && at < length; at++) {
            if (!isSpace(at)) {
                starts[words] = at;
                while (at < length && !isSpace(at)) {
                    at++;
                }
                ends[words++] = at;
            }
        }
    }

    private boolean isSpace(int at) {
        return Character.isWhitespace(text[at]);
    }

    private int width(int index) {
        if (index >= words) {
            throw new IllegalArgumentException("too few words");
        }
        return ends[index] - starts[index];
    }

    private long number(int start, int digits, int radix, long most) {
        long value = digits > 0 ? 0 : -1;
        for (int at = start; at < start + digits && value >= 0 && value <= most; at++) {
            int digit = Character.digit(text[at], radix);
            value = digit < 0 ? -1 : value * radix + digit;
        }
        if (value < 0 || value > most) {
            throw new IllegalArgumentException("bad number");
        }
        return value;
    }
}
