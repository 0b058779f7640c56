package dev.cantus.network.j1939;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns frames into the messages of a DBC file. It finds each by its identifier or, if it is a parameter group, by its PGN. Not thread-safe. */
public final class FrameDecoder {

    private record Key(int id, boolean extended) {}

    private final Map<Key, Codec> byIdentifier = new HashMap<>();
    private final Map<Integer, List<Codec>> byPgn = new HashMap<>();
    private final Set<Integer> groupIds = new HashSet<>();
    private final Set<Integer> otherPgns = new HashSet<>();
    private final Transfers transfers = new Transfers();
    private long unknown;
    private long knownByPgnAlone;

    /** With {@code allJ1939}, every message of 29 bits is a parameter group, whatever the file says. */
    public FrameDecoder(Dbc dbc, boolean allJ1939) {
        this(
                dbc.messages().stream().map(Codec::new).toList(),
                message -> allJ1939 || dbc.bus().j1939Ids().contains(message.id()));
    }

    public FrameDecoder(List<Codec> codecs, Predicate<DbcMessage> isParameterGroup) {
        for (Codec codec : codecs) {
            DbcMessage message = codec.message();
            if (byIdentifier.putIfAbsent(new Key(message.id(), message.extended()), codec) != null
                    || !message.extended()) {
                continue;
            }
            int pgn = J1939Id.of(message.id()).pgn();
            if (isParameterGroup.test(message)) {
                groupIds.add(message.id());
                byPgn.computeIfAbsent(pgn, unused -> new ArrayList<>()).add(codec);
            } else {
                otherPgns.add(pgn);
            }
        }
    }

    /** Returns the messages that a frame is or completes. There are two if the file has the transport protocol's own frames too. */
    public List<DecodedMessage> decode(String bus, CanFrame frame, long timeNs) {
        if (frame.remote()) {
            return List.of();
        }
        Codec exact = byIdentifier.get(new Key(frame.id(), frame.extended()));
        if (exact != null && !(frame.extended() && groupIds.contains(frame.id()))) {
            return List.of(new DecodedMessage(exact, null, payload(frame)));
        }
        if (!frame.extended()) {
            unknown++;
            return List.of();
        }
        J1939Id id = J1939Id.of(frame.id());
        Codec codec = exact != null ? exact : nearest(id);
        List<DecodedMessage> decoded = new ArrayList<>();
        boolean known = codec != null;
        if (codec != null && id.isNmea2000() && !frame.fd() && codec.message().length() > CanFrame.CLASSIC_BYTES) {
            transfers.onFastPacket(bus, id, frame, timeNs).ifPresent(message -> decoded.add(decode(codec, message)));
        } else if (codec != null) {
            decoded.add(new DecodedMessage(codec, id, payload(frame)));
        }
        if (Transfers.isTransport(id)) {
            known |= transfers.follows(bus, id);
            transfers
                    .onTransport(bus, id, frame, timeNs, carried -> byPgn.containsKey(carried.pgn()))
                    .ifPresent(message -> decoded.add(decode(requireNonNull(nearest(message.id())), message)));
            known |= transfers.follows(bus, id);
        }
        unknown += known ? 0 : 1;
        knownByPgnAlone += !known && otherPgns.contains(id.pgn()) ? 1 : 0;
        return decoded;
    }

    /** Returns how many frames were of no message. */
    public long unknown() {
        return unknown;
    }

    /** Returns how many of those have the PGN of a message that the file does not call a parameter group. */
    public long knownByPgnAlone() {
        return knownByPgnAlone;
    }

    /** Returns how many long messages lacked a part. */
    public long incomplete() {
        return transfers.incomplete();
    }

    /** Of several messages with one PGN, that of the same source wins, then one for any source, and then that of the same destination. */
    private @Nullable Codec nearest(J1939Id id) {
        Codec best = null;
        int bestScore = -1;
        for (Codec codec : byPgn.getOrDefault(id.pgn(), List.of())) {
            J1939Id declared = J1939Id.of(codec.message().id());
            int score = (declared.source() == id.source() ? 4 : declared.source() == J1939Id.NO_ADDRESS ? 2 : 0)
                    + (declared.destination() == id.destination() ? 1 : 0);
            best = score > bestScore ? codec : best;
            bestScore = Math.max(bestScore, score);
        }
        return best;
    }

    private static DecodedMessage decode(Codec codec, Transfers.Message message) {
        return new DecodedMessage(codec, message.id(), message.payload());
    }

    private static ByteBuffer payload(CanFrame frame) {
        return ByteBuffer.wrap(Arrays.copyOf(frame.data(), frame.length()));
    }
}
