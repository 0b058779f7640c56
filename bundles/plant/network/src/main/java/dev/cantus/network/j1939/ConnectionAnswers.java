package dev.cantus.network.j1939;

import dev.cantus.can.CanFrame;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Answers a sender that opens a connection to this gateway, so that it goes on. {@link Transfers} puts the message together. Not thread-safe. */
final class ConnectionAnswers {
    private static final int ACKNOWLEDGEMENT = 19;

    private record Connection(int pgn, int bytes, int packets, int window, int next, int lastCleared) {}

    private final Map<J1939Id, Connection> open = new HashMap<>();

    /** Takes a frame to an address of this gateway, and returns the answer, if it needs one. A sender that loses a packet times out. */
    Optional<CanFrame> answer(J1939Id id, CanFrame frame) {
        J1939Id key =
                new J1939Id(Transfers.ANNOUNCEMENT, /* source= */ id.destination(), /* destination= */ id.source());
        int first = frame.data()[0] & 0xFF;
        if (frame.length() < CanFrame.CLASSIC_BYTES) {
            return Optional.empty();
        } else if (id.pgn() == Transfers.ANNOUNCEMENT && first == Transfers.REQUEST_TO_SEND) {
            int bytes = (frame.data()[1] & 0xFF) | (frame.data()[2] & 0xFF) << 8;
            return onProgress(
                    key,
                    new Connection(
                            J1939Id.pgnAt(frame, 5),
                            bytes,
                            frame.data()[3] & 0xFF,
                            Math.max(1, frame.data()[4] & 0xFF),
                            1,
                            0));
        }
        Connection known = open.get(key);
        return id.pgn() == Transfers.PACKET && known != null && first == known.next
                ? onProgress(
                        key,
                        new Connection(
                                known.pgn, known.bytes, known.packets, known.window, first + 1, known.lastCleared))
                : Optional.empty();
    }

    private Optional<CanFrame> onProgress(J1939Id key, Connection now) {
        if (now.next > now.packets) {
            open.remove(key);
            return frame(key, J1939Id.withPgn(now.pgn, ACKNOWLEDGEMENT, now.bytes, now.bytes >> 8, now.packets, 0xFF));
        } else if (now.next <= now.lastCleared) {
            open.put(key, now);
            return Optional.empty();
        }
        int count = Math.min(now.window, now.packets - now.next + 1);
        open.put(key, new Connection(now.pgn, now.bytes, now.packets, now.window, now.next, now.next + count - 1));
        return frame(key, J1939Id.withPgn(now.pgn, Transfers.CLEAR_TO_SEND, count, now.next, 0xFF, 0xFF));
    }

    private static Optional<CanFrame> frame(J1939Id id, byte[] data) {
        return Optional.of(id.frame(LongMessages.TRANSPORT_PRIORITY, data));
    }
}
