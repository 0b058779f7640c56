package dev.cantus.transport.virtual;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A controller on the virtual bus: mailboxes that can be aborted, as in the papers, or SocketCAN's one-way queue. */
final class VirtualPort implements CanPort {
    private final VirtualBus bus;
    private final History history;
    private final Runnable wakeUp;
    private final Deque<Mailbox> free = new ArrayDeque<>();
    private final List<Mailbox> pending = new ArrayList<>();
    private final Deque<Mailbox> unconfirmed = new ArrayDeque<>();
    private long nextToRead;
    private boolean closed;

    VirtualPort(VirtualBus bus, History history, Runnable wakeUp) {
        this.bus = bus;
        this.history = history;
        this.wakeUp = wakeUp;
        this.nextToRead = history.end();
        for (int i = 0; i < CanTransport.MIN_QUEUE_FRAMES; i++) {
            free.add(new Mailbox());
        }
    }

    @Override
    public boolean offer(CanFrame frame, int token, long nowNs) {
        if (frame.fd() && !bus.timing().fd()) {
            throw new IllegalArgumentException("a classic bus cannot carry the FD frame " + frame);
        }
        synchronized (bus) {
            bus.advanceTo(nowNs);
            Mailbox mailbox = closed ? null : free.poll();
            if (mailbox == null) {
                return false;
            }
            mailbox.load(frame, token);
            int place = pending.size();
            while (bus.abortable()
                    && place > 0
                    && pending.get(place - 1).arbitrationField() > mailbox.arbitrationField()) {
                place--;
            }
            pending.add(place, mailbox);
            bus.pendingChanged(this);
            return true;
        }
    }

    @Override
    public boolean abort(int token, long nowNs) {
        synchronized (bus) {
            bus.advanceTo(nowNs);
            for (int i = 0; bus.abortable() && i < pending.size(); i++) {
                if (pending.get(i).token() == token) {
                    free.add(pending.remove(i));
                    bus.pendingChanged(this);
                    return true;
                }
            }
            return false;
        }
    }

    @Override
    public void poll(CanListener listener, long nowNs) {
        synchronized (bus) {
            bus.advanceTo(nowNs);
            if (closed) {
                return;
            }
            if (nextToRead < history.oldest()) {
                skipOverwritten(listener);
            }
            while (nextToRead < history.end()) {
                long sequence = nextToRead++;
                if (!confirmNext(sequence, listener)) {
                    listener.onFrame(history.frame(sequence), history.endNs(sequence));
                }
            }
        }
    }

    @Override
    public long nextEventNs() {
        synchronized (bus) {
            if (closed) {
                return NEVER;
            }
            return nextToRead < history.end()
                    ? history.endNs(Math.max(nextToRead, history.oldest()))
                    : bus.nextEventNs();
        }
    }

    @Override
    public void close() {
        synchronized (bus) {
            closed = true;
            if (bus.abortable()) {
                pending.clear();
            }
            bus.detach(this);
        }
    }

    Runnable wakeUp() {
        return wakeUp;
    }

    /** Returns the frame with which this port would contend now. */
    @Nullable
    Mailbox candidate() {
        return pending.isEmpty() ? null : pending.get(0);
    }

    void started(Mailbox mailbox) {
        pending.remove(mailbox);
        unconfirmed.add(mailbox);
    }

    private void skipOverwritten(CanListener listener) {
        long lost = history.oldest() - nextToRead;
        nextToRead = history.oldest();
        while (confirmNext(nextToRead - 1, listener)) {
            lost--;
        }
        listener.onOverrun((int) Math.min(lost, Integer.MAX_VALUE));
    }

    /** Confirms this port's oldest sent frame, if it came no later than the given one. */
    private boolean confirmNext(long sequence, CanListener listener) {
        Mailbox mailbox = unconfirmed.peek();
        if (mailbox == null || mailbox.sequence() > sequence) {
            return false;
        }
        free.add(unconfirmed.remove());
        listener.onSent(mailbox.frame(), mailbox.token(), mailbox.endNs());
        return true;
    }
}
