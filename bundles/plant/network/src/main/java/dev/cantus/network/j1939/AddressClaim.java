package dev.cantus.network.j1939;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Claims one address and defends it, as J1939-81 says. Of two nodes that want an address, the one with the lower NAME keeps it. The other
 * moves to a free one from 128 to 247 if its NAME allows that, and otherwise falls silent. It is given frames and the time. Not thread-safe.
 */
public final class AddressClaim {
    public static final int FIRST_FREE_ADDRESS = 128;

    static final int CLAIMED = 0xEE00;

    /** For so long after a claim has left, another node may contest it. */
    static final long CONTEST_NS = 250_000_000;

    private static final int LAST_FREE_ADDRESS = 247;

    private final long name;
    private final Map<Integer, Long> others;
    private int address;
    private boolean mustClaim = true;
    private long heldFromNs = Long.MAX_VALUE;

    /** {@code others} is what {@link #note} has gathered. */
    AddressClaim(long name, int preferred, Map<Integer, Long> others) {
        this.name = name;
        this.address = preferred;
        this.others = others;
    }

    /** Returns a NAME for an off-vehicle gateway of no manufacturer, which may take any address. */
    public static long gatewayName(int identity) {
        return Long.MIN_VALUE | 28L << 40 | (identity & 0x1F_FFFF);
    }

    /** Notes who has which address, if a frame says so. */
    static void note(J1939Id id, CanFrame frame, Map<Integer, Long> others) {
        if (isClaim(id, frame)) {
            others.values().remove(nameIn(frame));
            others.put(id.source(), nameIn(frame));
        }
    }

    /** Returns the address that it has or wants, or {@link J1939Id#NO_ADDRESS} once it has given up. */
    int address() {
        return address;
    }

    /** Returns from when it may send, which is never until its claim has left. */
    long heldFromNs() {
        return heldFromNs;
    }

    void onFrame(J1939Id id, CanFrame frame) {
        if (id.pgn() == J1939Id.REQUEST && frame.length() >= 3 && J1939Id.pgnAt(frame, 0) == CLAIMED) {
            mustClaim |= id.destination() == address || id.destination() == J1939Id.EVERYONE;
        } else if (isClaim(id, frame)
                && id.source() == address
                && address != J1939Id.NO_ADDRESS
                && nameIn(frame) != name) {
            mustClaim = true;
            if (Long.compareUnsigned(nameIn(frame), name) < 0) {
                heldFromNs = Long.MAX_VALUE;
                address = IntStream.rangeClosed(FIRST_FREE_ADDRESS, LAST_FREE_ADDRESS)
                        .filter(free -> name < 0 && !others.containsKey(free))
                        .findFirst()
                        .orElse(J1939Id.NO_ADDRESS);
            }
        }
    }

    /** Returns the claim, once each time that it must be sent. */
    @Nullable
    CanFrame takeClaim() {
        if (!mustClaim) {
            return null;
        }
        mustClaim = false;
        byte[] data = ByteBuffer.allocate(Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(name)
                .array();
        return new J1939Id(CLAIMED, address, J1939Id.EVERYONE).frame(J1939Id.ORDINARY_PRIORITY, data);
    }

    /** Hears what has become of a frame of this gateway. */
    void onOwnFrame(CanFrame frame, boolean sent, long nowNs) {
        J1939Id id = J1939Id.of(frame.id());
        if (isClaim(id, frame) && nameIn(frame) == name && id.source() == address) {
            mustClaim |= !sent;
            heldFromNs = sent && address != J1939Id.NO_ADDRESS ? Math.min(heldFromNs, nowNs + CONTEST_NS) : heldFromNs;
        }
    }

    private static boolean isClaim(J1939Id id, CanFrame frame) {
        return id.pgn() == CLAIMED && frame.length() == Long.BYTES;
    }

    private static long nameIn(CanFrame frame) {
        return ByteBuffer.wrap(frame.data()).order(ByteOrder.LITTLE_ENDIAN).getLong();
    }
}
