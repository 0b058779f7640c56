package dev.cantus.protocol.control;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;

/**
 * A node's word that it still holds some sporadic streams, whose silence by itself says nothing. It is one request frame
 * with up to four tags of 16 bits, and gets no answer.
 */
public final class KeepAlive {
    public static final int MAX_TAGS = 4;

    private static final int KIND = 0;

    private KeepAlive() {}

    /** Returns how often a node names each of its sporadic streams. */
    public static int intervalCycles(BusParameters bus) {
        return (int) Math.max(128, 1_000_000_000 / bus.cycleNs());
    }

    public static CanFrame begin(BusParameters bus, int node, int tags, CanFrame frame) {
        return bus.reset(frame, Identifier.of(Priority.REQUEST, node, ControlTag.word(KIND)), 2 * tags);
    }

    public static void setTag(CanFrame frame, int position, int tag) {
        frame.data()[2 * position] = (byte) (tag >>> 8);
        frame.data()[2 * position + 1] = (byte) tag;
    }

    /** Returns how many tags a request frame names, which is 0 if it is no keep-alive. */
    public static int tags(CanFrame frame) {
        return Identifier.tag(frame.id()) == ControlTag.word(KIND) ? Math.min(MAX_TAGS, frame.length() / 2) : 0;
    }

    public static int tag(CanFrame frame, int position) {
        return Identifier.tag(frame.data()[2 * position] << 8 | (frame.data()[2 * position + 1] & 0xFF));
    }
}
