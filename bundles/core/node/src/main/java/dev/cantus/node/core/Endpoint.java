package dev.cantus.node.core;

import dev.cantus.protocol.Names;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.support.thread.TimedWait;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A publisher's or a subscriber's hold on a subject. Its public methods are for any thread. */
public abstract class Endpoint implements AutoCloseable {
    final Node node;
    final EndpointListener listener;

    private final String subject;
    private final AtomicBoolean closed = new AtomicBoolean();
    private final Losses losses = new Losses();
    private final Losses untold = new Losses();
    private final AtomicBoolean nudged = new AtomicBoolean();
    private final Object changed = new Object();
    private volatile Status status = Status.NEW;
    private Status told = Status.NEW;

    Endpoint(Node node, String subject, EndpointListener listener) {
        this.node = node;
        this.subject = Names.check("subject", subject);
        this.listener = listener;
    }

    public final String subject() {
        return subject;
    }

    public final Status status() {
        return closed.get() ? Status.CLOSED : status;
    }

    public final Losses losses() {
        return losses;
    }

    /** Counts a loss, here and for the node. */
    public final void count(Loss loss, long count) {
        losses.add(loss, count);
        node.station().losses().add(loss, count);
    }

    /** Waits until the endpoint is no longer waiting for the master, and returns its status then or at the timeout. */
    public final Status awaitVerdict(Duration timeout) throws InterruptedException {
        await(() -> status().state() != Status.State.WAITING, timeout);
        return status();
    }

    @Override
    public final void close() {
        close(true);
    }

    /**
     * Closes this endpoint.
     *
     * @param giveUp false to leave a sender's reservation with the master, for a successor to announce again
     */
    public final void close(boolean giveUp) {
        if (closed.compareAndSet(false, true)) {
            node.station().retire(this, giveUp);
            signal();
        }
    }

    /** On the bus thread: enters the node. */
    abstract void attach();

    /** On the bus thread: leaves the node. */
    abstract void detach(boolean giveUp);

    final boolean isClosed() {
        return closed.get();
    }

    final void setStatus(Status.State state, String reason, @Nullable StreamInfo stream) {
        setStatus(new Status(state, reason, stream));
    }

    /** The courier tells the listener only if it differs from the last. */
    final void setStatus(Status next) {
        if (status.state() != Status.State.REFUSED) {
            status = next;
            nudge();
        }
    }

    /** Tells the listener of a loss. Unlike a post this cannot fail, since losses of one cause are told as one. */
    final void lose(Loss loss) {
        losses.add(loss, 1);
        untold.add(loss, 1);
        nudge();
    }

    final void nudge() {
        if (nudged.compareAndSet(false, true)) {
            node.station().courier().send(this);
        }
    }

    /** On the courier's thread. */
    final void onNudge() {
        nudged.set(false);
        Status now = status;
        if (!isClosed()) {
            if (!now.equals(told)) {
                told = now;
                listener.onStatus(now);
            }
            untold.occurred().forEach((loss, count) -> {
                untold.add(loss, -count);
                listener.onLoss(
                        loss,
                        this instanceof Sender ? node.station().membership().number() : Node.NO_NUMBER,
                        count);
            });
        }
        signal();
    }

    /** Waits for a condition that a nudge or closing follows when it comes true. */
    final boolean await(BooleanSupplier condition, Duration timeout) throws InterruptedException {
        synchronized (changed) {
            return TimedWait.await(changed, () -> isClosed() || condition.getAsBoolean(), timeout) && !isClosed();
        }
    }

    private void signal() {
        synchronized (changed) {
            changed.notifyAll();
        }
    }
}
