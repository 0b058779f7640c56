package dev.cantus.protocol.control;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Progress;
import java.util.Arrays;

/** Splits control messages into frames, and an instance puts one sender's frames together again. */
public final class Segments {
    /** The longest control message: what the most segments hold on a classic bus. */
    public static final int MAX_MESSAGE_BYTES = ControlTag.MAX_SEGMENTS * CanFrame.CLASSIC_BYTES;

    private final byte[] buffer = new byte[MAX_MESSAGE_BYTES + CanFrame.FD_BYTES];
    private int length;
    private int serial;
    private int nextIndex;
    private boolean complete;
    private boolean started;
    private boolean missed;

    public static int count(BusParameters bus, byte[] message) {
        return (message.length + bus.timing().maxBytes() - 1) / bus.timing().maxBytes();
    }

    /**
     * Writes one segment.
     *
     * @param serial counts the sender's messages, so that the halves of two are never joined
     */
    public static CanFrame write(
            BusParameters bus, int priority, int node, int serial, byte[] message, int index, CanFrame frame) {
        int offset = index * bus.timing().maxBytes();
        int count = Math.min(bus.timing().maxBytes(), message.length - offset);
        int tag = ControlTag.segment(serial, index, offset + count == message.length);
        bus.reset(frame, Identifier.of(priority, node, tag), count);
        System.arraycopy(message, offset, frame.data(), 0, count);
        return frame;
    }

    /** Returns whether a message has been missed or broken since the last call. */
    public boolean missedAny() {
        boolean any = missed;
        missed = false;
        return any;
    }

    public Progress read(CanFrame frame) {
        int tag = Identifier.tag(frame.id());
        int index = ControlTag.index(tag);
        if (index == 0) {
            boolean repeated = ControlTag.serial(tag) == serial;
            missed |=
                    started && !repeated && (!complete || ControlTag.serial(tag) != (serial + 1) % ControlTag.SERIALS);
            started = true;
            complete = false;
            serial = ControlTag.serial(tag);
            nextIndex = 0;
            length = 0;
        }
        boolean sameMessage = serial == ControlTag.serial(tag);
        if (sameMessage && index == nextIndex - 1) {
            return Progress.PARTIAL; // CAN can deliver a frame twice.
        }
        if (!sameMessage || index != nextIndex || length + frame.length() > buffer.length) {
            nextIndex = 0;
            missed |= started;
            return Progress.BROKEN;
        }
        System.arraycopy(frame.data(), 0, buffer, length, frame.length());
        length += frame.length();
        nextIndex++;
        complete = ControlTag.isLast(tag);
        return complete ? Progress.COMPLETE : Progress.PARTIAL;
    }

    /** Returns the message just completed, with any padding of its last frame. */
    public byte[] message() {
        return Arrays.copyOf(buffer, length);
    }
}
