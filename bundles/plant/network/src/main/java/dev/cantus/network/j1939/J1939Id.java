package dev.cantus.network.j1939;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.stream.IntStream;

/**
 * What a 29-bit identifier means. A PDU format below 240 is followed by a destination, and any other by the rest of the PGN.
 *
 * <pre>
 * priority:3  data page:2  PDU format:8  destination or group extension:8  source:8
 * </pre>
 */
public record J1939Id(int pgn, int source, int destination) {
    public static final int EVERYONE = 0xFF;

    /** The source of a node that has no address, and in a DBC file any source. */
    public static final int NO_ADDRESS = 0xFE;

    /** The bit of the identifier that J1939 and NMEA 2000 leave clear. */
    public static final int CLEAR_BIT = 1 << 25;

    static final int REQUEST = 0xEA00;
    static final int ORDINARY_PRIORITY = 6;

    private static final int FIRST_BROADCAST_FORMAT = 0xF0;
    private static final int FIRST_NMEA_PGN = 0x1ED00;
    private static final int LAST_NMEA_PGN = 0x1FFFF;

    public static J1939Id of(int identifier) {
        int group = (identifier >> 8) & 0x3FFFF;
        return hasDestination(group)
                ? new J1939Id(group & ~0xFF, identifier & 0xFF, group & 0xFF)
                : new J1939Id(group, identifier & 0xFF, EVERYONE);
    }

    /** Reads an address in decimal, or in hex after 0x. */
    public static int address(String text) {
        int address = text.matches("\\d{1,3}")
                ? Integer.parseInt(text)
                : text.matches("(?i)0x\\p{XDigit}{1,2}") ? Integer.decode(text) : -1;
        if (address < 0 || address >= NO_ADDRESS) {
            throw new IllegalArgumentException("an address is from 0 to 253, or 0x00 to 0xFD, not '" + text + "'");
        }
        return address;
    }

    public int identifier(int priority) {
        return priority << 26 | (hasDestination(pgn) ? pgn | destination : pgn) << 8 | source;
    }

    /** Returns a classic frame with these bytes. */
    CanFrame frame(int priority, byte[] data) {
        CanFrame frame = new CanFrame().reset(identifier(priority), true, false, data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        return frame;
    }

    /** Returns the PGN in three bytes of a frame. */
    static int pgnAt(CanFrame frame, int offset) {
        return ByteBuffer.wrap(frame.data()).order(ByteOrder.LITTLE_ENDIAN).getInt(offset) & 0x3FFFF;
    }

    /** Returns these bytes, and then a PGN in three more. */
    static byte[] withPgn(int pgn, int... first) {
        ByteBuffer data = ByteBuffer.allocate(first.length + 3);
        IntStream.concat(IntStream.of(first), IntStream.of(pgn, pgn >> 8, pgn >> 16))
                .forEach(value -> data.put((byte) value));
        return data.array();
    }

    /** Returns "from 0x03", or "from 0x03 to 0x21". */
    public String addresses() {
        return "from " + text(source) + (destination == EVERYONE ? "" : " to " + text(destination));
    }

    public static String text(int address) {
        return "0x" + HexFormat.of().withUpperCase().toHexDigits((byte) address);
    }

    /** Returns the identifier of a group that a transport protocol has carried. Its PGN may come with a destination in it. */
    J1939Id carrying(int group) {
        return new J1939Id(hasDestination(group) ? group & ~0xFF : group, source, destination);
    }

    public boolean isNmea2000() {
        return pgn >= FIRST_NMEA_PGN && pgn <= LAST_NMEA_PGN;
    }

    private static boolean hasDestination(int group) {
        return ((group >> 8) & 0xFF) < FIRST_BROADCAST_FORMAT;
    }
}
