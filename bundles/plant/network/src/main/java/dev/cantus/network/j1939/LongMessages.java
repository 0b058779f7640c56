package dev.cantus.network.j1939;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Cuts a parameter group that no frame holds into the frames that {@link Transfers} describes. */
public final class LongMessages {
    /** The least time between the frames of a broadcast that every edition of J1939-21 allows. */
    public static final long BROADCAST_GAP_NS = 50_000_000;

    static final int TRANSPORT_PRIORITY = 7;

    private LongMessages() {}

    public static int maxBytes(J1939Id id) {
        return id.isNmea2000() ? Transfers.MAX_FAST_BYTES : Transfers.MAX_BYTES;
    }

    /** Returns how many frames carry so many bytes. */
    public static int frameCount(J1939Id id, int bytes) {
        return 1 + (id.isNmea2000() ? bytes : bytes + Transfers.PACKET_BYTES - 1) / Transfers.PACKET_BYTES;
    }

    /** Returns a fast packet for NMEA 2000, whose counter tells it from the one before, and otherwise a broadcast. */
    public static List<CanFrame> frames(J1939Id id, int priority, byte[] payload, int counter) {
        int count = frameCount(id, payload.length);
        List<CanFrame> frames = new ArrayList<>();
        ByteBuffer rest = ByteBuffer.wrap(payload);
        for (int index = 0; index < count; index++) {
            if (id.isNmea2000()) {
                int head = counter << 5 | index;
                frames.add(id.frame(priority, index == 0 ? packet(rest, head, payload.length) : packet(rest, head)));
            } else {
                frames.add(new J1939Id(
                                index == 0 ? Transfers.ANNOUNCEMENT : Transfers.PACKET, id.source(), J1939Id.EVERYONE)
                        .frame(
                                TRANSPORT_PRIORITY,
                                index > 0
                                        ? packet(rest, index)
                                        : J1939Id.withPgn(
                                                id.pgn(),
                                                Transfers.BROADCAST,
                                                payload.length,
                                                payload.length >> 8,
                                                count - 1,
                                                0xFF)));
            }
        }
        return frames;
    }

    private static byte[] packet(ByteBuffer rest, int... head) {
        byte[] data = new byte[CanFrame.CLASSIC_BYTES];
        for (int i = 0; i < data.length; i++) {
            data[i] = i < head.length ? (byte) head[i] : rest.hasRemaining() ? rest.get() : -1;
        }
        return data;
    }
}
