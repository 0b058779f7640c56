package dev.cantus.protocol.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.protocol.BusParameters;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * The 48 bits that tell one node from another before either has a number. The master finds them by a tree search: it
 * probes a prefix, and nodes answer with their next bits in the identifier of a frame with no data. So two nodes that
 * answer alike send the very same frame, which CAN merges, and none can collide.
 */
public final class Identity {
    public static final int BITS = 48;

    /** The most answer frames that one probe draws where frames cannot be aborted. */
    public static final int MAX_ANSWERS = 4;

    private static final int MAX_WANTED_BITS = 12;

    private Identity() {}

    /** Returns a name's identity: the first 48 bits of its SHA-256. */
    public static long of(String nodeName) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(nodeName.getBytes(UTF_8));
            return ByteBuffer.wrap(digest).getLong() >>> (Long.SIZE - BITS);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }

    /**
     * Returns the probe for what follows a prefix. Answers that cannot be aborted must be few, so there the search
     * takes one bit at a time, which draws two frames twice at most, until a crowd is most unlikely.
     */
    public static long probe(BusParameters bus, long prefix, int knownBits) {
        return ControlWord.probe(
                prefix, knownBits, bus.abortable() || knownBits >= MAX_WANTED_BITS ? MAX_WANTED_BITS : 1);
    }

    /** Returns the tag with which a node answers a probe, or -1 if the probe is not for it. */
    public static int answer(long identity, long probe) {
        int known = ControlWord.knownBits(probe);
        int wanted = ControlWord.wantedBits(probe);
        boolean valid = wanted >= 1 && wanted <= MAX_WANTED_BITS && known + wanted <= BITS;
        if (!valid || (identity ^ ControlWord.identity(probe)) >>> (BITS - known) != 0) {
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
