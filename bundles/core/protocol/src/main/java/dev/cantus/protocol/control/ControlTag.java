package dev.cantus.protocol.control;

/**
 * The tag of a control frame, which carries the protocol's version.
 *
 * <pre>
 * a word     version:3  0  kind:10
 * a segment  version:3  1  serial:3  last:1  index:6
 * </pre>
 */
public final class ControlTag {
    public static final int VERSION = 1;

    public static final int MAX_SEGMENTS = 64;
    static final int SERIALS = 8;

    private static final int SEGMENT = 1 << 10;
    private static final int LAST = 1 << 6;

    private ControlTag() {}

    public static boolean isOurVersion(int tag) {
        return tag >>> 11 == VERSION;
    }

    public static boolean isSegment(int tag) {
        return (tag & SEGMENT) != 0;
    }

    static int word(int kind) {
        return VERSION << 11 | kind;
    }

    static int kind(int tag) {
        return tag & (SEGMENT - 1);
    }

    public static int segment(int serial, int index, boolean last) {
        return VERSION << 11 | SEGMENT | (serial & 7) << 7 | (last ? LAST : 0) | index;
    }

    static int serial(int tag) {
        return tag >>> 7 & 7;
    }

    static int index(int tag) {
        return tag & (MAX_SEGMENTS - 1);
    }

    public static boolean isLast(int tag) {
        return (tag & LAST) != 0;
    }
}
