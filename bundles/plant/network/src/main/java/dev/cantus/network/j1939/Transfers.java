package dev.cantus.network.j1939;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Puts long messages together as a listener. One with a part missing or late is given up, so none is made of two.
 *
 * <pre>
 * announcement (PGN EC00)  32 for a broadcast or 16 for a connection:8  size:16  packets:8  unused:8  PGN:24, all little-endian
 * packet (PGN EB00)        number from 1:8  seven bytes
 * fast packet              counter:3  index:5  in the first, the size:8  six or seven bytes
 * </pre>
 */
final class Transfers {
    static final int ANNOUNCEMENT = 0xEC00;
    static final int PACKET = 0xEB00;
    static final int REQUEST_TO_SEND = 16;
    static final int CLEAR_TO_SEND = 17;
    static final int BROADCAST = 32;
    static final int ABORT = 255;
    static final int PACKET_BYTES = 7;
    static final int MAX_BYTES = 255 * PACKET_BYTES;
    static final int MAX_FAST_BYTES = 32 * PACKET_BYTES - 1;
    private static final int MAX_OPEN = 1024;
    private static final long BROADCAST_TIMEOUT_NS = 750_000_000;
    private static final long CONNECTION_TIMEOUT_NS = 1_250_000_000;

    record Message(J1939Id id, ByteBuffer payload) {}

    /** Two nodes have one transfer at a time each way, and a source one fast packet of each group. */
    private record Key(String bus, int pgn, int source, int destination) {}

    private static final class Transfer {
        final J1939Id id;
        final byte[] payload;
        final int counter;
        int packets;
        long lastNs;

        Transfer(J1939Id id, int size, int counter, long timeNs) {
            this.id = id;
            this.payload = new byte[size];
            this.counter = counter;
            this.lastNs = timeNs;
        }
    }

    private final Map<Key, Transfer> open = new LinkedHashMap<>();
    private long givenUp;

    static boolean isTransport(J1939Id id) {
        return id.pgn() == ANNOUNCEMENT || id.pgn() == PACKET;
    }

    /** Returns how many messages were begun and not finished. */
    long incomplete() {
        return givenUp + open.size();
    }

    /** Takes a frame of the transport protocol, and returns the message that it completes. It follows only the groups that are wanted. */
    Optional<Message> onTransport(String bus, J1939Id id, CanFrame frame, long timeNs, Predicate<J1939Id> wanted) {
        Key key = new Key(bus, PACKET, id.source(), id.destination());
        if (id.pgn() == PACKET) {
            return onPacket(key, frame, timeNs);
        }
        if (frame.length() < CanFrame.CLASSIC_BYTES) {
            return Optional.empty();
        }
        ByteBuffer data = ByteBuffer.wrap(frame.data()).order(ByteOrder.LITTLE_ENDIAN);
        J1939Id carried = id.carrying(J1939Id.pgnAt(frame, 5));
        Key back = new Key(bus, PACKET, id.destination(), id.source());
        int size = Short.toUnsignedInt(data.getShort(1));
        switch (data.get(0) & 0xFF) {
            case BROADCAST, REQUEST_TO_SEND -> {
                giveUp(key);
                if (size <= MAX_BYTES && wanted.test(carried)) {
                    begin(key, new Transfer(carried, size, 0, timeNs));
                }
            }
            case CLEAR_TO_SEND -> Optional.ofNullable(open.get(back)).ifPresent(transfer -> transfer.lastNs = timeNs);
            case ABORT ->
                Stream.of(key, back)
                        .filter(either -> Optional.ofNullable(open.get(either))
                                .filter(transfer -> transfer.id.pgn() == carried.pgn())
                                .isPresent())
                        .forEach(this::giveUp);
            default -> {}
        }
        return Optional.empty();
    }

    /** Returns whether a frame of the transport protocol is part of a transfer that is followed. */
    boolean follows(String bus, J1939Id id) {
        return open.containsKey(new Key(bus, PACKET, id.source(), id.destination()))
                || open.containsKey(new Key(bus, PACKET, id.destination(), id.source()));
    }

    /** Takes a frame of a fast packet, and returns the message that it completes. */
    Optional<Message> onFastPacket(String bus, J1939Id id, CanFrame frame, long timeNs) {
        if (frame.length() < 2) {
            return Optional.empty();
        }
        Key key = new Key(bus, id.pgn(), id.source(), id.destination());
        int counter = (frame.data()[0] & 0xFF) >> 5;
        int index = frame.data()[0] & 0x1F;
        Transfer before = open.get(key);
        if (index == 0 && (before == null || before.counter != counter || before.packets > 1)) {
            giveUp(key);
            if ((frame.data()[1] & 0xFF) <= MAX_FAST_BYTES) {
                begin(key, new Transfer(id, frame.data()[1] & 0xFF, counter, timeNs));
            }
        }
        Transfer transfer = open.get(key);
        if (transfer == null) {
            return Optional.empty();
        }
        boolean inTurn = transfer.counter == counter
                && index >= transfer.packets - 1
                && timeNs - transfer.lastNs <= BROADCAST_TIMEOUT_NS;
        return add(
                key, transfer, inTurn, index, Math.max(0, index * PACKET_BYTES - 1), frame, index == 0 ? 2 : 1, timeNs);
    }

    /** A connection's receiver may ask for earlier packets again. In a broadcast, only CAN itself repeats one. */
    private Optional<Message> onPacket(Key key, CanFrame frame, long timeNs) {
        Transfer transfer = open.get(key);
        if (transfer == null || frame.length() == 0) {
            return Optional.empty();
        }
        int index = (frame.data()[0] & 0xFF) - 1;
        boolean broadcast = key.destination == J1939Id.EVERYONE;
        boolean inTurn = index >= Math.max(0, broadcast ? transfer.packets - 1 : 0)
                && timeNs - transfer.lastNs <= (broadcast ? BROADCAST_TIMEOUT_NS : CONNECTION_TIMEOUT_NS);
        return add(key, transfer, inTurn, index, index * PACKET_BYTES, frame, 1, timeNs);
    }

    private Optional<Message> add(
            Key key,
            Transfer transfer,
            boolean inTurn,
            int index,
            int offset,
            CanFrame frame,
            int headerBytes,
            long timeNs) {
        int count = Math.min(CanFrame.CLASSIC_BYTES - headerBytes, transfer.payload.length - offset);
        if (!inTurn || index > transfer.packets || count < 0 || frame.length() < headerBytes + count) {
            giveUp(key);
            return Optional.empty();
        }
        System.arraycopy(frame.data(), headerBytes, transfer.payload, offset, count);
        transfer.packets = Math.max(transfer.packets, index + 1);
        transfer.lastNs = timeNs;
        if (offset + count < transfer.payload.length) {
            return Optional.empty();
        }
        open.remove(key);
        return Optional.of(new Message(transfer.id, ByteBuffer.wrap(transfer.payload)));
    }

    private void begin(Key key, Transfer transfer) {
        if (open.size() == MAX_OPEN) {
            giveUp(open.keySet().iterator().next());
        }
        open.put(key, transfer);
    }

    private void giveUp(Key key) {
        givenUp += open.remove(key) == null ? 0 : 1;
    }
}
