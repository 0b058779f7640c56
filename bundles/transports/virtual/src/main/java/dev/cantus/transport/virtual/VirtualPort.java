package dev.cantus.transport.virtual;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A controller on the virtual bus: mailboxes that can be aborted, as in the papers, or SocketCAN's one-way queue. */
final class VirtualPort implements CanPort {
    private static final int SUSPEND_BITS = 8;
    private static final int RECOVERY_BITS = 128 * 11;

    private final String name;
    private final ErrorCounters counters = new ErrorCounters();
    private final VirtualBus bus;
    private final FrameRing history;
    private final Runnable wakeUp;
    private final Deque<Mailbox> free = new ArrayDeque<>();
    private final List<Mailbox> pending = new ArrayList<>();
    private final Deque<Mailbox> unconfirmed = new ArrayDeque<>();
    private final long gapNs;

    /** For each of the controller's own places, which frames take in turn, when it can hold its next. */
    private final long[] refilledNs;

    private int nextPlace;
    private long nextToRead;
    private @Nullable Mailbox sending;
    private long restsUntilNs = NEVER;
    private boolean closed;

    VirtualPort(String name, CanController controller, VirtualBus bus, FrameRing history, Runnable wakeUp) {
        this.name = name;
        this.gapNs = controller.gapNs();
        this.refilledNs = new long[controller.frames()];
        Arrays.fill(refilledNs, Long.MIN_VALUE);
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
            bus.play(nowNs);
            Mailbox mailbox = closed || counters.isBusOff() ? null : free.poll();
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
            bus.play(nowNs);
            for (int i = 0; bus.abortable() && i < pending.size(); i++) {
                if (pending.get(i).token() == token) {
                    free.add(pending.remove(i));
                    bus.pendingChanged(this);
                    return true;
                }
            }
            if (bus.abortable() && sending != null && sending.token() == token) {
                sending.makeLastAttempt();
            }
            return false;
        }
    }

    @Override
    public void poll(CanListener listener, long nowNs) {
        synchronized (bus) {
            bus.play(nowNs);
            if (closed) {
                return;
            }
            if (nextToRead < history.oldest()) {
                skipOverwritten(listener);
            }
            while (nextToRead < history.end()) {
                long sequence = nextToRead++;
                boolean own = false;
                while (confirmNext(sequence, listener)) {
                    own = true;
                }
                if (!own && history.reached(sequence, this)) {
                    CanListener.tell(listener, history.frame(sequence), history.endNs(sequence));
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

    String name() {
        return name;
    }

    ErrorCounters counters() {
        return counters;
    }

    /** Returns the frame with which this port would contend now. */
    @Nullable
    Mailbox candidate() {
        return pending.isEmpty() || restsUntilNs != NEVER ? null : pending.get(0);
    }

    void started(Mailbox mailbox) {
        pending.remove(mailbox);
        sending = mailbox;
    }

    boolean isSending() {
        return sending != null;
    }

    void sent(long sequence, long endNs) {
        Mailbox mailbox = requireNonNull(sending);
        sending = null;
        mailbox.sent(sequence, endNs);
        unconfirmed.add(mailbox);
        refilledNs[nextPlace] = endNs + gapNs;
        nextPlace = (nextPlace + 1) % refilledNs.length;
    }

    /** Returns whether a failure of the frame on the wire is its end. */
    boolean givesUp() {
        return requireNonNull(sending).isLastAttempt() || (closed && bus.abortable()) || counters.isBusOff();
    }

    /** The frame has failed, and goes again before those that were offered after it. */
    void retry() {
        Mailbox mailbox = requireNonNull(sending);
        sending = null;
        int place = 0;
        while (bus.abortable()
                && place < pending.size()
                && pending.get(place).arbitrationField() < mailbox.arbitrationField()) {
            place++;
        }
        pending.add(place, mailbox);
    }

    /** The frame has failed for good. A controller that is bus-off gives up the rest too, which would be stale. */
    void drop(long sequence) {
        pending.add(0, requireNonNull(sending));
        sending = null;
        do {
            Mailbox mailbox = pending.remove(0);
            mailbox.drop(sequence);
            unconfirmed.add(mailbox);
        } while (counters.isBusOff() && !pending.isEmpty());
    }

    /**
     * After an attempt, returns whether the port has to let some time pass. A passive controller lets the others go first, one
     * that is bus-off stays away longer, and a small one waits for its next frame.
     */
    boolean rest(long fromNs) {
        long silenceNs =
                counters.isPassive() ? bus.timing().bitsNs(counters.isBusOff() ? RECOVERY_BITS : SUSPEND_BITS) : 0;
        long untilNs = Math.max(fromNs + silenceNs, refilledNs[nextPlace]);
        restsUntilNs = untilNs > fromNs ? untilNs : NEVER;
        return untilNs > fromNs;
    }

    long restsUntilNs() {
        return restsUntilNs;
    }

    void resume() {
        restsUntilNs = NEVER;
        if (counters.isBusOff()) {
            counters.reset();
        }
    }

    private void skipOverwritten(CanListener listener) {
        long lost = history.oldest() - nextToRead;
        nextToRead = history.oldest();
        while (confirmNext(nextToRead - 1, listener)) {
            lost--;
        }
        listener.onOverrun((int) Math.max(0, Math.min(lost, Integer.MAX_VALUE)));
    }

    /** Reports this port's oldest finished frame, if it came no later than the given one. */
    private boolean confirmNext(long sequence, CanListener listener) {
        Mailbox mailbox = unconfirmed.peek();
        if (mailbox == null || mailbox.sequence() > sequence) {
            return false;
        }
        free.add(unconfirmed.remove());
        if (mailbox.isDropped()) {
            listener.onDropped(mailbox.token());
        } else {
            listener.onSent(mailbox.frame(), mailbox.token(), mailbox.endNs());
        }
        return true;
    }
}
