package dev.cantus.can;

/**
 * Counts the bits of a frame as ISO 11898-1 lays it out. A count is a pair in one int, so that nothing is allocated:
 * the bits at the nominal rate, and those in the data phase of an FD frame.
 *
 * <pre>
 * classic, 11 bits  SOF id:11 RTR IDE r0              DLC:4 data CRC:15 | delimiter ACK:2 EOF:7 intermission:3
 * classic, 29 bits  SOF id:11 SRR IDE id:18 RTR r1 r0 DLC:4 data CRC:15 | the same
 * FD, 11 bits       SOF id:11 RRS IDE FDF res BRS           ESI DLC:4 data | stuff count, CRC, the same
 * FD, 29 bits       SOF id:11 SRR IDE id:18 RRS FDF res BRS ESI DLC:4 data | stuff count, CRC, the same
 * </pre>
 *
 * <p>Left of the bar, five equal bits are followed by a stuff bit.
 */
final class FrameBits {
    private static final int TAIL = 12;
    private static final int CRC15_POLYNOMIAL = 0x4599;

    // A scan's state is one int: stuff bits so far (from bit 4), the last bit's value (bit 3) and the length of its run
    // (bits 0 to 2). The tables advance a state or a CRC by up to eight bits. A 1 above those bits says how many.
    private static final int RUN_MASK = 0xF;
    private static final int STUFF_SHIFT = 4;
    private static final int CRC_MASK = 0x7FFF;
    private static final byte[] RUN_TABLE = new byte[512 << STUFF_SHIFT];
    private static final int[] CRC_TABLE = new int[256];

    static {
        for (int index = 1 << STUFF_SHIFT; index < RUN_TABLE.length; index++) {
            RUN_TABLE[index] = (byte) scanBitByBit(index & RUN_MASK, index >>> STUFF_SHIFT);
        }
        for (int value = 0; value < CRC_TABLE.length; value++) {
            int crc = value << 7;
            for (int i = 0; i < 8; i++) {
                crc = (crc << 1 & CRC_MASK) ^ ((crc >>> 14) * CRC15_POLYNOMIAL);
            }
            CRC_TABLE[value] = crc;
        }
    }

    private FrameBits() {}

    static int nominal(int pair) {
        return pair >>> 16;
    }

    static int dataPhase(int pair) {
        return pair & 0xFFFF;
    }

    static int bestCase(boolean extended, boolean fd, int bytes) {
        if (fd) {
            return pair((extended ? 36 : 17) + TAIL, 5 + 8 * bytes + fdCrcField(bytes));
        }
        return pair((extended ? 54 : 34) + 8 * bytes + 1 + TAIL, 0);
    }

    /** After the first five bits, every fourth can be followed by a stuff bit, which starts the next run. */
    static int worstCase(boolean extended, boolean fd, int bytes) {
        int plain = bestCase(extended, fd, bytes);
        if (!fd) {
            return plain + pair(((extended ? 54 : 34) + 8 * bytes - 1) / 4, 0);
        }
        int arbitration = extended ? 36 : 17;
        int slow = (arbitration - 1) / 4;
        return plain + pair(slow, (arbitration + 5 + 8 * bytes - 1) / 4 - slow);
    }

    static int exact(CanFrame frame) {
        int plain = bestCase(frame.extended(), frame.fd(), frame.length());
        int head = frame.extended() ? (frame.id() >>> 18) << 20 | 0b11 << 18 | (frame.id() & 0x3FFFF) : frame.id();
        int state = scan(0, head, frame.extended() ? 32 : 12);
        if (!frame.fd()) {
            state = scanData(scan(state, control(frame), 7), frame);
            return plain + pair(stuffBits(scan(state, crc(head, frame), 15)), 0);
        }
        state = scan(state, frame.rateSwitch() ? 0b101 : 0b100, frame.extended() ? 4 : 5);
        int slow = stuffBits(state);
        state = scanData(scan(state, lengthCode(frame.length()), 5), frame);
        return plain + pair(slow, stuffBits(state) - slow - (endsInStuffBit(state, frame) ? 1 : 0));
    }

    /** The seven bits of a classic frame from RTR to the length. */
    private static int control(CanFrame frame) {
        return (frame.remote() ? 1 << 6 : 0) | frame.statedLength();
    }

    /** A stuff bit that is due after an FD frame's data is not sent, since a fixed one follows there anyway. */
    private static boolean endsInStuffBit(int state, CanFrame frame) {
        int lastBit = frame.length() == 0 ? 0 : frame.data()[frame.length() - 1] & 1;
        return (state >>> 3 & 1) != lastBit;
    }

    /** The stuff count, the CRC, their fixed stuff bits and the delimiter. */
    private static int fdCrcField(int bytes) {
        return bytes <= 16 ? 28 : 33;
    }

    private static int lengthCode(int bytes) {
        return bytes <= 8 ? bytes : bytes <= 24 ? 6 + bytes / 4 : 11 + bytes / 16;
    }

    private static int pair(int nominal, int dataPhase) {
        return nominal << 16 | dataPhase;
    }

    private static int stuffBits(int state) {
        return state >>> STUFF_SHIFT;
    }

    /** Zeros in front leave a CRC as it is, so a short head counts as 32 bits too. */
    private static int crc(int head, CanFrame frame) {
        int crc = 0;
        for (int shift = 24; shift >= 0; shift -= 8) {
            crc = crc(crc, head >>> shift & 0xFF, 8);
        }
        crc = crc(crc, control(frame), 7);
        byte[] data = frame.data();
        for (int i = 0; i < frame.length(); i++) {
            crc = crc(crc, data[i] & 0xFF, 8);
        }
        return crc;
    }

    private static int crc(int before, int value, int count) {
        return (before << count & CRC_MASK) ^ CRC_TABLE[(before >>> (15 - count)) ^ value];
    }

    private static int scanData(int start, CanFrame frame) {
        int state = start;
        byte[] data = frame.data();
        for (int i = 0; i < frame.length(); i++) {
            state = step(state, data[i] & 0xFF, 8);
        }
        return state;
    }

    /** Scans the lowest {@code count} bits of a value, the highest of them first. */
    private static int scan(int start, int value, int count) {
        int state = start;
        int left = count;
        for (; left > 8; left -= 8) {
            state = step(state, value >>> (left - 8) & 0xFF, 8);
        }
        return step(state, value & ((1 << left) - 1), left);
    }

    private static int step(int state, int value, int count) {
        return (state & ~RUN_MASK) + RUN_TABLE[(1 << count | value) << STUFF_SHIFT | (state & RUN_MASK)];
    }

    /** Scans the bits below the highest 1. */
    private static int scanBitByBit(int state, int bits) {
        int stuffed = 0;
        int last = state >>> 3 & 1;
        int run = state & 7;
        for (int mask = Integer.highestOneBit(bits) >>> 1; mask > 0; mask >>>= 1) {
            int bit = (bits & mask) == 0 ? 0 : 1;
            run = bit == last ? run + 1 : 1;
            last = bit;
            if (run >= 5) {
                stuffed++;
                run = 1;
                last ^= 1;
            }
        }
        return stuffed << STUFF_SHIFT | last << 3 | run;
    }
}
