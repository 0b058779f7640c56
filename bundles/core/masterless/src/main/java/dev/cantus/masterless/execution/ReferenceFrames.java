package dev.cantus.masterless.execution;

import dev.cantus.can.CanFrame;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.ControlWord;

/**
 * Writes and reads the frames of priority 0 on a bus with no master: a calendar's references, and a chain's markers,
 * which are empty.
 *
 * <pre>
 * tag        version:3  chained:1  the low bits of the plan's digest:10
 * reference  sequence:16  who sent the one before:8  when that one ended, in ns into the round:40
 * </pre>
 */
public final class ReferenceFrames {
    /** Stands for the sender of the reference before, where the time source has heard none. */
    public static final int NOBODY = Identifier.ANONYMOUS;

    public static final int SEQUENCES = 1 << 16;

    private static final int DIGEST_BITS = 10;
    private static final int TIME_BITS = 40;

    private ReferenceFrames() {}

    public static int tag(Plan plan, int digest) {
        return ControlTag.VERSION << (DIGEST_BITS + 1)
                | (plan.isCalendar() ? 0 : 1) << DIGEST_BITS
                | (digest & ((1 << DIGEST_BITS) - 1));
    }

    public static CanFrame marker(BusParameters bus, int node, int tag, CanFrame frame) {
        return bus.reset(frame, Identifier.of(Priority.TRIGGER, node, tag), 0);
    }

    public static CanFrame reference(BusParameters bus, int node, int tag, long word, CanFrame frame) {
        return ControlWord.putWord(word, bus.reset(frame, Identifier.of(Priority.TRIGGER, node, tag), Long.BYTES));
    }

    public static long word(int sequence, int previousSender, long previousEndNs) {
        return (long) sequence << (TIME_BITS + 8) | (long) previousSender << TIME_BITS | previousEndNs;
    }

    public static int sequence(long word) {
        return (int) (word >>> (TIME_BITS + 8));
    }

    public static int previousSender(long word) {
        return (int) (word >>> TIME_BITS) & 0xFF;
    }

    public static long previousEndNs(long word) {
        return word & ((1L << TIME_BITS) - 1);
    }
}
