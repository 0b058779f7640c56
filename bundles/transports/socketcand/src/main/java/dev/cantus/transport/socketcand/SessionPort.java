package dev.cantus.transport.socketcand;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.support.transport.QueuedDriver;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A client's own port on a bus, with one frame on its way in and a ring of those on their way out. A port may call its
 * listener under the bus's lock, so this one only copies.
 */
final class SessionPort implements CanListener {
    static final int RING = 2048;

    private static final long RETRY_NS = 1_000_000;

    /** A frame that has crossed the wire. */
    static final class Heard {
        final CanFrame frame = new CanFrame();
        long endNs;
        boolean own;
    }

    private final CanPort port;
    private final BitTiming timing;
    private final Heard[] ring = Stream.generate(Heard::new).limit(RING).toArray(Heard[]::new);
    private final CanFrame held = new CanFrame();
    private int first;
    private int count;
    private boolean holding;
    private int unanswered;
    private int sharePercent;
    private long nextOfferNs = Long.MIN_VALUE;
    private long giveUpNs = CanPort.NEVER;
    private long unread;
    private long unsent;

    SessionPort(CanTransport bus, int sharePercent, Runnable wakeUp) {
        this.port = bus.open(wakeUp);
        this.timing = bus.timing();
        this.sharePercent = sharePercent;
    }

    /** From now on only the wire limits what is sent. */
    void unleash() {
        sharePercent = 100;
    }

    void work(long nowNs) {
        port.poll(this, nowNs);
        offer(nowNs);
    }

    long dueNs() {
        return Math.min(port.nextEventNs(), holding ? nextOfferNs : CanPort.NEVER);
    }

    boolean canTake() {
        return !holding;
    }

    boolean hasSentAll() {
        return !holding && unanswered == 0;
    }

    void take(CanFrame frame, long nowNs) {
        held.copyFrom(frame);
        holding = true;
        offer(nowNs);
    }

    /** Returns the oldest frame that has not been passed on. It is valid until the next {@link #work}. */
    @Nullable
    Heard next() {
        if (count == 0) {
            return null;
        }
        Heard oldest = ring[first];
        first = (first + 1) % RING;
        count--;
        return oldest;
    }

    /** Returns how many frames were dropped because the client did not read them in time. */
    long unread() {
        return unread;
    }

    /** Returns how many of the client's frames were dropped because the bus did not take them. */
    long unsent() {
        return unsent;
    }

    void close() {
        port.close();
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        keep(frame, endNs, false);
    }

    @Override
    public void onRemoteFrame(CanFrame frame, long endNs) {
        onFrame(frame, endNs);
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        unanswered--;
        keep(frame, endNs, true);
    }

    @Override
    public void onDropped(int token) {
        unanswered--;
        unsent++;
    }

    @Override
    public void onOverrun(int frames) {
        unread += frames;
    }

    private void keep(CanFrame frame, long endNs, boolean own) {
        if (count == RING) {
            unread++;
            return;
        }
        Heard heard = ring[(first + count++) % RING];
        heard.frame.copyFrom(frame);
        heard.endNs = endNs;
        heard.own = own;
    }

    /** A pause after each frame keeps the client to its share, and leaves no room for a burst. */
    private void offer(long nowNs) {
        if (!holding || nowNs < nextOfferNs) {
            return;
        }
        if (port.offer(held, 0, nowNs)) {
            holding = false;
            unanswered++;
            giveUpNs = CanPort.NEVER;
            nextOfferNs = sharePercent == 100 ? nowNs : nowNs + timing.exactNs(held) * 100 / sharePercent;
        } else if (nowNs >= giveUpNs) {
            // The bus is down. Waiting would build a backlog in the socket, to be sent when it is long out of date.
            holding = false;
            unsent++;
        } else {
            giveUpNs = Math.min(giveUpNs, nowNs + QueuedDriver.STALE_NS);
            nextOfferNs = nowNs + RETRY_NS;
        }
    }
}
