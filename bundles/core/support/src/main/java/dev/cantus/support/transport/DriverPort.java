package dev.cantus.support.transport;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.List;
import java.util.stream.Stream;

/** A port of a {@link DriverTransport}: a ring of what it has yet to be told, under the transport's lock. */
final class DriverPort implements CanPort {
    private static final int RING = 2048;

    /** A driver that had no room does not say when it has, so it is tried again after so long. */
    private static final long RETRY_NS = 500_000;

    private enum Kind {
        RECEIVED,
        SENT,
        DROPPED
    }

    private static final class Entry {
        final CanFrame frame = new CanFrame();
        Kind kind = Kind.RECEIVED;
        int token;
        long endNs;
    }

    private final DriverTransport transport;
    private final Runnable wakeUp;
    private final Entry[] ring = Stream.generate(Entry::new).limit(RING).toArray(Entry[]::new);
    private List<CanFilter> filters = List.of();
    private int first;
    private int count;
    private int lost;
    private int unanswered;
    private long retryNs = NEVER;
    private long polledNs;
    private boolean closed;

    DriverPort(DriverTransport transport, Runnable wakeUp) {
        this.transport = transport;
        this.wakeUp = wakeUp;
    }

    @Override
    public boolean offer(CanFrame frame, int token, long nowNs) {
        synchronized (transport) {
            if (closed || !transport.canSend() || unanswered == CanTransport.MIN_QUEUE_FRAMES) {
                return false;
            }
            boolean taken = transport.send(this, frame, token, nowNs);
            unanswered += taken ? 1 : 0;
            retryNs = taken ? retryNs : nowNs + RETRY_NS;
            return taken;
        }
    }

    @Override
    public boolean abort(int token, long nowNs) {
        return false;
    }

    @Override
    public void accept(List<CanFilter> wanted) {
        synchronized (transport) {
            filters = List.copyOf(wanted);
            transport.filtersChanged();
        }
    }

    /** The listener is called without the lock, so a slow one holds up neither the driver nor another port. */
    @Override
    public void poll(CanListener listener, long nowNs) {
        int ready;
        int overrun;
        synchronized (transport) {
            transport.expire(nowNs);
            retryNs = nowNs >= retryNs ? NEVER : retryNs;
            polledNs = nowNs;
            ready = count;
            overrun = lost;
            lost = 0;
        }
        // The driver's thread may have read a frame since the caller looked at its clock. That is for the next poll.
        for (; ready > 0 && ring[first].endNs <= nowNs; ready--) {
            Entry entry = ring[first];
            try {
                switch (entry.kind) {
                    case RECEIVED -> CanListener.tell(listener, entry.frame, entry.endNs);
                    case SENT -> listener.onSent(entry.frame, entry.token, entry.endNs);
                    case DROPPED -> listener.onDropped(entry.token);
                }
            } finally {
                release(entry);
            }
        }
        if (overrun > 0) {
            listener.onOverrun(overrun);
        }
    }

    @Override
    public long nextEventNs() {
        synchronized (transport) {
            if (closed) {
                return NEVER;
            }
            long newsNs = count > 0 ? Math.max(polledNs, ring[first].endNs) : NEVER;
            return Math.min(newsNs, Math.min(retryNs, transport.nextTimeoutNs()));
        }
    }

    @Override
    public void close() {
        synchronized (transport) {
            closed = true;
            transport.detach(this);
        }
    }

    List<CanFilter> filters() {
        return filters;
    }

    /** The end of the ring is kept for the answers to this port's own frames, which must never be lost. */
    void received(CanFrame frame, long endNs) {
        if (count < RING - CanTransport.MIN_QUEUE_FRAMES) {
            add(Kind.RECEIVED, 0, endNs).frame.copyFrom(frame);
        } else {
            lost++;
        }
        wakeUp.run();
    }

    void sent(CanFrame frame, int token, long endNs) {
        add(Kind.SENT, token, endNs).frame.copyFrom(frame);
        wakeUp.run();
    }

    void dropped(int token) {
        if (!closed) {
            add(Kind.DROPPED, token, Long.MIN_VALUE);
            wakeUp.run();
        }
    }

    void overrun(int frames) {
        lost += frames;
        wakeUp.run();
    }

    void linkCameUp() {
        wakeUp.run();
    }

    private Entry add(Kind kind, int token, long endNs) {
        Entry entry = ring[(first + count++) % RING];
        entry.kind = kind;
        entry.token = token;
        entry.endNs = endNs;
        return entry;
    }

    private void release(Entry entry) {
        synchronized (transport) {
            unanswered -= entry.kind == Kind.RECEIVED ? 0 : 1;
            first = (first + 1) % RING;
            count--;
        }
    }
}
