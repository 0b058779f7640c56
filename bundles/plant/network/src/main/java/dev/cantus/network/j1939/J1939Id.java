package dev.cantus.network.j1939;

/**
 * What a 29-bit identifier means. A PDU format below 240 is followed by a destination, and any other by the rest of the PGN.
 *
 * <pre>
 * priority:3  data page:2  PDU format:8  destination or group extension:8  source:8
 * </pre>
 */
public record J1939Id(int pgn, int source, int destination) {
    public static final int EVERYONE = 0xFF;

    private static final int FIRST_BROADCAST_FORMAT = 0xF0;
    private static final int FIRST_NMEA_PGN = 0x1ED00;
    private static final int LAST_NMEA_PGN = 0x1FFFF;

    public static J1939Id of(int identifier) {
        int group = (identifier >> 8) & 0x3FFFF;
        return hasDestination(group)
                ? new J1939Id(group & ~0xFF, identifier & 0xFF, group & 0xFF)
                : new J1939Id(group, identifier & 0xFF, EVERYONE);
    }

    /** Returns the identifier of a group that a transport protocol has carried. Its PGN may come with a destination in it. */
    J1939Id carrying(int group) {
        return new J1939Id(hasDestination(group) ? group & ~0xFF : group, source, destination);
    }

    boolean isNmea2000() {
        return pgn >= FIRST_NMEA_PGN && pgn <= LAST_NMEA_PGN;
    }

    private static boolean hasDestination(int group) {
        return ((group >> 8) & 0xFF) < FIRST_BROADCAST_FORMAT;
    }
}
