package dev.cantus.protocol.control;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Names;

/**
 * The 48 bits that tell one node from another before either has a number. The master finds them by a tree search: it
 * probes a prefix, and nodes answer with their next bits in the identifier of a frame with no data. So two nodes that
 * answer alike send the very same frame, which CAN merges, and none can collide.
 */
public final class Identity {
    public static final int BITS = 48;

    /** Every cycle has room for so many answer frames. */
    public static final int MIN_ROOM = 4;

    private static final int MAX_WANTED_BITS = 12;

    private Identity() {}

    /** Returns a name's identity: the first 48 bits of its SHA-256. */
    public static long of(String nodeName) {
        return Names.digest(nodeName) >>> (Long.SIZE - BITS);
    }

    /**
     * Returns the probe for what follows a prefix. Answers that cannot be aborted must fit the room that their cycle has.
     * Each answer comes twice at most, so the probe asks for few bits until a crowd is most unlikely.
     *
     * @param room how many answers fit, at least {@link #MIN_ROOM}
     */
    public static long probe(BusParameters bus, long prefix, int knownBits, int room) {
        int wanted =
                bus.abortable() || room >= crowd(knownBits) ? MAX_WANTED_BITS : 30 - Integer.numberOfLeadingZeros(room);
        return ControlWord.probe(prefix, knownBits, Math.min(wanted, BITS - knownBits));
    }

    /** Returns the most answer frames that a probe draws. */
    public static int answers(long probe) {
        return Math.min(crowd(ControlWord.knownBits(probe)), 2 << ControlWord.wantedBits(probe));
    }

    /** Returns whether an identity starts with a probe's prefix. */
    public static boolean matches(long identity, long probe) {
        return (identity ^ ControlWord.identity(probe)) >>> (BITS - ControlWord.knownBits(probe)) == 0;
    }

    /** Of 127 nodes, more than this many share some prefix of such a length on one bus in a million. */
    private static int crowd(int knownBits) {
        return knownBits >= 12
                ? MIN_ROOM
                : knownBits >= 8 ? 8 : knownBits >= 6 ? 16 : knownBits >= 4 ? 26 : Identifier.NODES;
    }

    /** Returns the tag with which a node answers a probe, or -1 if the probe is not for it. */
    public static int answer(long identity, long probe) {
        int known = ControlWord.knownBits(probe);
        int wanted = ControlWord.wantedBits(probe);
        boolean valid = wanted >= 1 && wanted <= MAX_WANTED_BITS && known + wanted <= BITS;
        if (!valid || !matches(identity, probe)) {
            return -1;
        }
        return (int) (identity >>> (BITS - known - wanted)) & ((1 << wanted) - 1);
    }

    /** Returns a probe's prefix with an answer added. */
    public static long extend(long probe, int answer) {
        int wanted = ControlWord.wantedBits(probe);
        return ControlWord.identity(probe)
                | (long) (answer & ((1 << wanted) - 1)) << (BITS - ControlWord.knownBits(probe) - wanted);
    }
}
