package dev.cantus.can;

import java.util.List;

/** Lays a frame out as a string of bits and stuffs it, sharing no arithmetic with the code under test. */
record BitByBit(int nominalBits, int dataPhaseBits) {
    static final List<Integer> LENGTHS = List.of(0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64);

    private static final String CRC15_GENERATOR = "1100010110011001";
    private static final int ACK_EOF_INTERMISSION = 2 + 7 + 3;

    static BitByBit of(CanFrame frame) {
        String id = bits(frame.id(), frame.extended() ? 29 : 11);
        String start = "0" + (frame.extended() ? id.substring(0, 11) + "11" + id.substring(11) : id);
        StringBuilder content = new StringBuilder(bits(LENGTHS.indexOf(frame.length()), 4));
        for (int i = 0; i < frame.length(); i++) {
            content.append(bits(frame.data()[i], 8));
        }
        return frame.fd() ? fd(frame, start, content.toString()) : classic(start + "000" + content);
    }

    private static BitByBit classic(String upToCrc) {
        return new BitByBit(stuffed(upToCrc + crc15(upToCrc)).length() + 1 + ACK_EOF_INTERMISSION, 0);
    }

    private static BitByBit fd(CanFrame frame, String start, String content) {
        String upToSwitch = start + (frame.extended() ? "0" : "00") + "101";
        String upToCrc = upToSwitch + "0" + content;
        int slow = stuffed(upToSwitch).length();
        // The last data bit draws no stuff bit, because a fixed one follows it in any case.
        int dynamic = stuffed(upToCrc.substring(0, upToCrc.length() - 1)).length() + 1;
        int countAndCrc = 4 + (frame.length() > 16 ? 21 : 17);
        int fixedStuffBits = 1 + countAndCrc / 4;
        return new BitByBit(slow + ACK_EOF_INTERMISSION, dynamic - slow + countAndCrc + fixedStuffBits + 1);
    }

    /** The remainder of a long division. */
    static String crc15(String message) {
        char[] rest = (message + "0".repeat(15)).toCharArray();
        for (int i = 0; i < message.length(); i++) {
            if (rest[i] == '1') {
                for (int j = 0; j < CRC15_GENERATOR.length(); j++) {
                    rest[i + j] = rest[i + j] == CRC15_GENERATOR.charAt(j) ? '0' : '1';
                }
            }
        }
        return new String(rest, message.length(), 15);
    }

    static String bits(int value, int count) {
        String all = "0".repeat(count) + Integer.toBinaryString(value);
        return all.substring(all.length() - count);
    }

    private static String stuffed(String bits) {
        StringBuilder wire = new StringBuilder();
        for (int i = 0; i < bits.length(); i++) {
            String last = wire.append(bits.charAt(i)).substring(Math.max(0, wire.length() - 5));
            if (last.equals("00000") || last.equals("11111")) {
                wire.append(last.equals("00000") ? '1' : '0');
            }
        }
        return wire.toString();
    }
}
