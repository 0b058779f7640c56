package dev.cantus.transport.socketcan;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The layout of {@code struct can_frame} and {@code struct canfd_frame}, which a buffer's limit tells apart. */
final class KernelFrames {
    static final int CLASSIC_MTU = 16;
    static final int FD_MTU = 72;
    static final int EXTENDED = 0x80000000;
    static final int REMOTE = 0x40000000;
    static final int ERROR = 0x20000000;
    static final int ID_BITS = 0x1FFFFFFF;

    private static final int STANDARD_ID_BITS = 0x7FF;
    private static final int BIT_RATE_SWITCH = 0x01;
    private static final int LENGTH_AT = 4;
    private static final int FLAGS_AT = 5;
    private static final int DATA_AT = 8;

    private KernelFrames() {}

    static ByteBuffer allocate() {
        return ByteBuffer.allocateDirect(FD_MTU).order(ByteOrder.nativeOrder());
    }

    static void encode(CanFrame frame, ByteBuffer raw) {
        raw.clear()
                .putInt(frame.id() | (frame.extended() ? EXTENDED : 0) | (frame.remote() ? REMOTE : 0))
                .put((byte) frame.statedLength())
                .put((byte) (frame.rateSwitch() ? BIT_RATE_SWITCH : 0))
                .putShort((short) 0)
                .put(frame.data(), 0, frame.length())
                .position(0)
                .limit(frame.fd() ? FD_MTU : CLASSIC_MTU);
    }

    /** Returns the identifier with its flags. */
    static int id(ByteBuffer raw) {
        return raw.getInt(0);
    }

    static int dataByte(ByteBuffer raw, int index) {
        return Byte.toUnsignedInt(raw.get(DATA_AT + index));
    }

    static CanFrame decode(ByteBuffer raw, CanFrame frame) {
        boolean extended = (id(raw) & EXTENDED) != 0;
        int length = Math.min(Byte.toUnsignedInt(raw.get(LENGTH_AT)), raw.limit() - DATA_AT);
        int id = id(raw) & (extended ? ID_BITS : STANDARD_ID_BITS);
        if ((id(raw) & REMOTE) != 0) {
            return frame.resetRemote(id, extended, Math.min(length, CanFrame.CLASSIC_BYTES));
        }
        frame.reset(id, extended, raw.limit() == FD_MTU, length).rateSwitch((raw.get(FLAGS_AT) & BIT_RATE_SWITCH) != 0);
        raw.get(DATA_AT, frame.data(), 0, length);
        return frame;
    }
}
