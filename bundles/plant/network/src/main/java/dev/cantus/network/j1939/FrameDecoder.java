package dev.cantus.network.j1939;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.support.signal.SignalValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns frames into the messages of a DBC file. It finds each by its identifier or, if it is a parameter group, by its PGN. Not thread-safe. */
public final class FrameDecoder {
    private static final int ANY_SOURCE = 0xFE;

    /** A whole message. The id is null unless it is a parameter group. */
    public record Decoded(String message, @Nullable J1939Id id, List<SignalValue> values) {
        public Validity validity(SignalValue value) {
            return id == null ? Validity.VALID : Validity.of(value, id);
        }
    }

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
        for (DbcMessage message : dbc.messages()) {
            Codec codec = new Codec(message);
            if (byIdentifier.putIfAbsent(new Key(message.id(), message.extended()), codec) != null
                    || !message.extended()) {
                continue;
            }
            int pgn = J1939Id.of(message.id()).pgn();
            if (allJ1939 || dbc.bus().j1939Ids().contains(message.id())) {
                groupIds.add(message.id());
                byPgn.computeIfAbsent(pgn, unused -> new ArrayList<>()).add(codec);
            } else {
                otherPgns.add(pgn);
            }
        }
    }

    /** Returns the messages that a frame is or completes. There are two if the file has the transport protocol's own frames too. */
    public List<Decoded> decode(String bus, CanFrame frame, long timeNs) {
        Codec exact = byIdentifier.get(new Key(frame.id(), frame.extended()));
        if (exact != null && !(frame.extended() && groupIds.contains(frame.id()))) {
            return List.of(new Decoded(exact.message().name(), null, exact.decode(frame.data(), frame.length())));
        }
        if (!frame.extended()) {
            unknown++;
            return List.of();
        }
        J1939Id id = J1939Id.of(frame.id());
        Codec codec = exact != null ? exact : nearest(id);
        List<Decoded> decoded = new ArrayList<>();
        boolean known = codec != null;
        if (codec != null && id.isNmea2000() && !frame.fd() && codec.message().length() > CanFrame.CLASSIC_BYTES) {
            transfers.onFastPacket(bus, id, frame, timeNs).ifPresent(message -> decoded.add(decode(codec, message)));
        } else if (codec != null) {
            decoded.add(new Decoded(codec.message().name(), id, codec.decode(frame.data(), frame.length())));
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
            int score = (declared.source() == id.source() ? 4 : declared.source() == ANY_SOURCE ? 2 : 0)
                    + (declared.destination() == id.destination() ? 1 : 0);
            best = score > bestScore ? codec : best;
            bestScore = Math.max(bestScore, score);
        }
        return best;
    }

    private static Decoded decode(Codec codec, Transfers.Message message) {
        byte[] payload = new byte[message.payload().remaining()];
        message.payload().get(0, payload);
        return new Decoded(codec.message().name(), message.id(), codec.decode(payload, payload.length));
    }
}
