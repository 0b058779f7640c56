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

    // A scan's state is one int: stuff bits so far (from bit 19), the CRC (bits 4 to 18), the last bit's value (bit 3)
    // and the length of its run (bits 0 to 2). The tables advance a state by a whole byte.
    private static final int RUN_MASK = 0xF;
    private static final int CRC_SHIFT = 4;
    private static final int CRC_MASK = 0x7FFF;
    private static final int STUFF_SHIFT = 19;
    private static final int[] RUN_BY_BYTE = new int[16 * 256];
    private static final int[] CRC_BY_BYTE = new int[256];

    static {
        for (int value = 0; value < 256; value++) {
            CRC_BY_BYTE[value] = crc(scanBits(0, value, 8));
            for (int run = 0; run <= RUN_MASK; run++) {
                RUN_BY_BYTE[run << 8 | value] = scanBits(run, value, 8) & ~(CRC_MASK << CRC_SHIFT);
            }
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
        int state = frame.extended()
                ? scan(0, (frame.id() >>> 18) << 20 | 0b11 << 18 | (frame.id() & 0x3FFFF), 32)
                : scan(0, frame.id(), 12);
        if (!frame.fd()) {
            state = scanData(scan(state, frame.length(), 7), frame);
            return plain + pair(stuffBits(scan(state, crc(state), 15)), 0);
        }
        state = scan(state, 0b101, frame.extended() ? 4 : 5);
        int slow = stuffBits(state);
        state = scanData(scan(state, lengthCode(frame.length()), 5), frame);
        return plain + pair(slow, stuffBits(state) - slow - (endsInStuffBit(state, frame) ? 1 : 0));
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

    private static int crc(int state) {
        return state >>> CRC_SHIFT & CRC_MASK;
    }

    private static int scanData(int start, CanFrame frame) {
        int state = start;
        byte[] data = frame.data();
        for (int i = 0; i < frame.length(); i++) {
            state = scanByte(state, data[i] & 0xFF);
        }
        return state;
    }

    /** Scans the lowest {@code count} bits of a value, the highest of them first. */
    private static int scan(int start, int value, int count) {
        int state = start;
        int left = count;
        for (; left >= 8; left -= 8) {
            state = scanByte(state, value >>> (left - 8) & 0xFF);
        }
        return scanBits(state, value, left);
    }

    private static int scanByte(int state, int value) {
        int crc = crc(state);
        crc = (crc << 8 & CRC_MASK) ^ CRC_BY_BYTE[(crc >>> 7) ^ value];
        return ((stuffBits(state) << STUFF_SHIFT) + RUN_BY_BYTE[(state & RUN_MASK) << 8 | value]) | crc << CRC_SHIFT;
    }

    private static int scanBits(int state, int value, int count) {
        int stuffed = stuffBits(state);
        int crc = crc(state);
        int last = state >>> 3 & 1;
        int run = state & 7;
        for (int i = count - 1; i >= 0; i--) {
            int bit = value >>> i & 1;
            // Products in place of branches, which random bits would keep the processor from predicting.
            crc = (crc << 1 & CRC_MASK) ^ ((crc >>> 14 ^ bit) * CRC15_POLYNOMIAL);
            run = run * (1 ^ bit ^ last) + 1;
            last = bit;
            if (run >= 5) {
                stuffed++;
                run = 1;
                last ^= 1;
            }
        }
        return stuffed << STUFF_SHIFT | crc << CRC_SHIFT | last << 3 | run;
    }
}
