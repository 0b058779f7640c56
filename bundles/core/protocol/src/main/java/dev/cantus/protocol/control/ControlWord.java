package dev.cantus.protocol.control;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import org.jspecify.annotations.Nullable;

/**
 * The master's messages of one frame. They recur for as long as the bus runs, so each is one 64-bit word that is read
 * and written without allocation.
 *
 * <pre>
 * PARAMETERS  cycle in us:24  host latency in us:24  errors per cycle:8  flags:8 (bit 0: abortable, 1: release 1.1, 2: provisional)
 * CLOCK       epoch:24  cycle number:40
 * PROBE       identity:48  bits known:8  bits wanted:8
 * ASSIGN      identity:48  0:8  node number:8
 * </pre>
 */
public enum ControlWord {
    PARAMETERS(0),
    /** The epoch changes when a master starts with no memory, which voids all numbers, tags and slots. */
    CLOCK(1),
    /** Asks each node without a number, whose identity starts with the known bits, for its next bits. */
    PROBE(2),
    /** Gives a node its number, or {@link Identifier#ANONYMOUS} when none is left. */
    ASSIGN(3);

    public static final int EPOCHS = 1 << 24;

    /** In {@link #PARAMETERS}: the master knows the requests that release 1.1 has added. */
    public static final long KNOWS_ADDED_REQUESTS = 2;

    /** In {@link #PARAMETERS}: the master has lately started this bus with no store, and gives way to one that has. */
    public static final long PROVISIONAL = 4;

    private static final ControlWord[] ALL = values();

    private final int kind;

    ControlWord(int kind) {
        this.kind = kind;
    }

    /** Returns the signal in a master's frame that is no segment, or null if it is none that this version knows. */
    public static @Nullable ControlWord of(CanFrame frame) {
        int kind = ControlTag.kind(Identifier.tag(frame.id()));
        return kind < ALL.length && frame.length() == Long.BYTES ? ALL[kind] : null;
    }

    public static long word(CanFrame frame) {
        long word = 0;
        for (int i = 0; i < Long.BYTES; i++) {
            word = word << 8 | (frame.data()[i] & 0xFF);
        }
        return word;
    }

    public CanFrame write(BusParameters bus, int master, long word, CanFrame frame) {
        return putWord(
                word, bus.reset(frame, Identifier.of(Priority.MASTER, master, ControlTag.word(kind)), Long.BYTES));
    }

    public static CanFrame putWord(long word, CanFrame frame) {
        for (int i = 0; i < Long.BYTES; i++) {
            frame.data()[i] = (byte) (word >>> (56 - 8 * i));
        }
        return frame;
    }

    public static long parameters(BusParameters bus) {
        return (bus.cycleNs() / 1000) << 40
                | (bus.hostLatencyNs() / 1000) << 16
                | (long) bus.errorsPerCycle() << 8
                | (bus.abortable() ? 1 : 0);
    }

    /** Reads a {@link #PARAMETERS} word, and throws IllegalArgumentException if it is out of range. */
    public static BusParameters parameters(long word, BitTiming timing) {
        return new BusParameters(
                timing, (word & 1) != 0, cycleNs(word), (word >>> 16 & 0xFFFFFF) * 1000, (int) (word >>> 8 & 0xFF));
    }

    public static long cycleNs(long parameters) {
        return (parameters >>> 40) * 1000;
    }

    public static long clock(int epoch, long cycle) {
        return (long) epoch << 40 | cycle;
    }

    public static int epoch(long clock) {
        return (int) (clock >>> 40);
    }

    public static long cycle(long clock) {
        return clock & ((1L << 40) - 1);
    }

    public static long probe(long identity, int knownBits, int wantedBits) {
        return identity << 16 | (long) knownBits << 8 | wantedBits;
    }

    public static long assign(long identity, int node) {
        return identity << 16 | node;
    }

    public static long identity(long probeOrAssign) {
        return probeOrAssign >>> 16;
    }

    public static int knownBits(long probe) {
        return (int) (probe >>> 8 & 0xFF);
    }

    public static int wantedBits(long probe) {
        return (int) (probe & 0xFF);
    }

    public static int node(long assign) {
        return (int) (assign & 0x7F);
    }
}
