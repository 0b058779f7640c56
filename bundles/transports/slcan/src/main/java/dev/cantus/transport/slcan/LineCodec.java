package dev.cantus.transport.slcan;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;

/**
 * Frames as lines of text.
 *
 * <pre>
 * t 123      2 01AB [time] CR    t classic, r remote, d FD, b FD with the data bit rate
 * T 00000123 2 01AB [time] CR    in capitals, with 29 bits
 * </pre>
 */
final class LineCodec {
    /** The longest line that is written, with its end. */
    static final int MAX_BYTES = 1 + 8 + 1 + 2 * CanFrame.FD_BYTES + 1;

    private static final int TIME_DIGITS = 4;
    private static final byte BELL = 7;
    private static final String DIGITS = "0123456789ABCDEF";
    private static final int[] LENGTHS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};

    /** What a byte has completed. */
    enum Found {
        /** Also an answer with a text, for which there is no use. */
        NOTHING,
        /** An empty line: the adapter has taken a command. */
        CONSENT,
        FRAME,
        REFUSAL,
        NONSENSE
    }

    /** One longer than any good line, so that a line that was cut off here is no good. */
    private final byte[] line = new byte[MAX_BYTES + TIME_DIGITS];

    private int length;

    static void write(CanFrame frame, ByteBuffer out) {
        char kind = frame.remote() ? 'r' : frame.rateSwitch() ? 'b' : frame.fd() ? 'd' : 't';
        out.put((byte) (frame.extended() ? Character.toUpperCase(kind) : kind));
        hex(frame.id(), frame.extended() ? 8 : 3, out);
        int code = 0;
        while (LENGTHS[code] < frame.statedLength()) {
            code++;
        }
        hex(code, 1, out);
        for (int i = 0; i < frame.length(); i++) {
            hex(frame.data()[i], 2, out);
        }
        out.put((byte) '\r');
    }

    /** Takes the next byte from an adapter. */
    Found read(byte next, CanFrame into) {
        if (next != '\r' && next != '\n' && next != BELL) {
            if (length < line.length) {
                line[length++] = next;
            }
            return Found.NOTHING;
        }
        Found found =
                next == BELL ? Found.REFUSAL : length > 0 ? parse(into) : next == '\r' ? Found.CONSENT : Found.NOTHING;
        length = 0;
        return found;
    }

    private Found parse(CanFrame into) {
        int kind = line[0];
        if ("tTrRdDbB".indexOf(kind) < 0) {
            return Character.isLetter(kind) ? Found.NOTHING : Found.NONSENSE;
        }
        boolean extended = Character.isUpperCase(kind);
        int letter = Character.toLowerCase(kind);
        boolean fd = letter == 'd' || letter == 'b';
        int idDigits = extended ? 8 : 3;
        long id = number(1, idDigits);
        int code = (int) number(1 + idDigits, 1);
        if (id >>> (extended ? 29 : 11) != 0 || code < 0 || (!fd && code > CanFrame.CLASSIC_BYTES)) {
            return Found.NONSENSE;
        }
        int data = 2 + idDigits;
        int end = data + (letter == 'r' ? 0 : 2 * LENGTHS[code]);
        if (length != end && (length != end + TIME_DIGITS || number(end, TIME_DIGITS) < 0)) {
            return Found.NONSENSE;
        }
        if (letter == 'r') {
            into.resetRemote((int) id, extended, code);
        } else {
            into.reset((int) id, extended, fd, LENGTHS[code]).rateSwitch(letter == 'b');
        }
        for (int i = 0; i < into.length(); i++) {
            long value = number(data + 2 * i, 2);
            if (value < 0) {
                return Found.NONSENSE;
            }
            into.data()[i] = (byte) value;
        }
        return Found.FRAME;
    }

    /** Returns a negative number where the line has no such digits. */
    private long number(int start, int digits) {
        long value = 0;
        for (int at = start; at < start + digits; at++) {
            value = value << 4 | (at < length ? Character.digit(line[at], 16) : -1);
        }
        return value;
    }

    private static void hex(int value, int digits, ByteBuffer out) {
        for (int shift = 4 * (digits - 1); shift >= 0; shift -= 4) {
            out.put((byte) DIGITS.charAt(value >> shift & 0xF));
        }
    }
}
