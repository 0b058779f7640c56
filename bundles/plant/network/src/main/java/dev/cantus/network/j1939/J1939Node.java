package dev.cantus.network.j1939;

import dev.cantus.can.CanFrame;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * This gateway as a member of a J1939 network: its addresses, and the frames that it owes others. It stays silent until an address is
 * asked for. It is given frames and the time. Not thread-safe.
 */
public final class J1939Node {
    public static final int MAX_WAITING = 64;

    private static final int ACKNOWLEDGEMENT = 0xE800;
    private static final int POSITIVE = 0;
    private static final int NEGATIVE = 1;

    private record Request(int preferred, int pgn, int destination) {}

    private final long name;
    private final IntPredicate resend;
    private final Map<Integer, AddressClaim> claims = new LinkedHashMap<>();
    private final Map<Integer, Long> others = new HashMap<>();
    private final ConnectionAnswers connections = new ConnectionAnswers();
    private final Deque<CanFrame> answers = new ArrayDeque<>();
    private final Deque<Request> requests = new ArrayDeque<>();

    /** Of each group that was asked of one device, whether it has refused since. */
    private final Map<J1939Id, Boolean> refused = new HashMap<>();

    /** {@code resend} is asked to send a PGN that another node requests, and says whether it will. Each further address takes the next NAME. */
    public J1939Node(long name, IntPredicate resend) {
        this.name = name;
        this.resend = resend;
    }

    /** Returns the address that it holds in place of a preferred one, or {@link J1939Id#NO_ADDRESS}. The first call begins the claim. */
    public int address(int preferred, long nowNs) {
        AddressClaim claim = claim(preferred);
        return nowNs >= claim.heldFromNs() ? claim.address() : J1939Id.NO_ADDRESS;
    }

    /** Returns each preferred address that another node has won, with the one in its place or {@link J1939Id#NO_ADDRESS}. */
    public Map<Integer, Integer> lostAddresses() {
        Map<Integer, Integer> lost = new TreeMap<>();
        claims.forEach((preferred, claim) -> lost.put(preferred, claim.address()));
        lost.entrySet().removeIf(entry -> entry.getKey().equals(entry.getValue()));
        return lost;
    }

    /** Requests a PGN once it has an address. Returns false if too many requests wait, or if it has given the address up. */
    public boolean request(int preferred, int pgn, int destination) {
        refused.put(new J1939Id(pgn, destination, J1939Id.EVERYONE), false);
        return claim(preferred).address() != J1939Id.NO_ADDRESS
                && requests.size() < MAX_WAITING
                && requests.add(new Request(preferred, pgn, destination));
    }

    /** Returns whether a device has refused a PGN since it was last asked for it. */
    public boolean isRefused(int pgn, int device) {
        return refused.getOrDefault(new J1939Id(pgn, device, J1939Id.EVERYONE), false);
    }

    public void onFrame(CanFrame frame, long nowNs) {
        J1939Id id = J1939Id.of(frame.id());
        AddressClaim.note(id, frame, others);
        boolean toUs = false;
        for (AddressClaim claim : claims.values()) {
            claim.onFrame(id, frame);
            toUs |= claim.address() == id.destination() && nowNs >= claim.heldFromNs();
        }
        if (id.pgn() == J1939Id.REQUEST && frame.length() >= 3 && (toUs || id.destination() == J1939Id.EVERYONE)) {
            int pgn = J1939Id.pgnAt(frame, 0);
            if (pgn != AddressClaim.CLAIMED && !resend.test(pgn) && toUs) {
                answer(new J1939Id(ACKNOWLEDGEMENT, id.destination(), J1939Id.EVERYONE)
                        .frame(
                                J1939Id.ORDINARY_PRIORITY,
                                J1939Id.withPgn(pgn, NEGATIVE, 0xFF, 0xFF, 0xFF, id.source())));
            }
        } else if (id.pgn() == ACKNOWLEDGEMENT && frame.length() == 8 && frame.data()[0] != POSITIVE) {
            refused.replace(new J1939Id(J1939Id.pgnAt(frame, 5), id.source(), J1939Id.EVERYONE), true);
        } else if (toUs && Transfers.isTransport(id)) {
            connections.answer(id, frame).ifPresent(this::answer);
        }
    }

    /** Returns the next frame that it owes, if any. {@link #onOwnFrame} must hear what becomes of it. */
    public @Nullable CanFrame takeFrame(long nowNs) {
        for (AddressClaim claim : claims.values()) {
            CanFrame frame = claim.takeClaim();
            if (frame != null) {
                others.putIfAbsent(claim.address(), name);
                return frame;
            }
        }
        answers.removeIf(frame -> claims.values().stream()
                .noneMatch(claim -> claim.address() == J1939Id.of(frame.id()).source()));
        requests.removeIf(request -> claim(request.preferred).address() == J1939Id.NO_ADDRESS);
        Request request = requests.peek();
        if (!answers.isEmpty() || request == null || address(request.preferred, nowNs) == J1939Id.NO_ADDRESS) {
            return answers.poll();
        }
        requests.remove();
        return new J1939Id(J1939Id.REQUEST, address(request.preferred, nowNs), request.destination)
                .frame(J1939Id.ORDINARY_PRIORITY, J1939Id.withPgn(request.pgn));
    }

    public void onOwnFrame(CanFrame frame, boolean sent, long nowNs) {
        claims.values().forEach(claim -> claim.onOwnFrame(frame, sent, nowNs));
    }

    /** Returns when an address will next become its own, or {@link Long#MAX_VALUE}. */
    public long nextChangeNs(long nowNs) {
        return claims.values().stream()
                .mapToLong(AddressClaim::heldFromNs)
                .filter(timeNs -> timeNs > nowNs)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private AddressClaim claim(int preferred) {
        long next = name + claims.size();
        return claims.computeIfAbsent(preferred, address -> new AddressClaim(next, address, others));
    }

    private void answer(CanFrame frame) {
        if (answers.size() < MAX_WAITING) {
            answers.add(frame);
        }
    }
}
