package dev.cantus.node.delivery;

import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.support.thread.TimedWait;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What all endpoints share: a status and losses, which the bus thread writes and the listener is told of. */
public abstract class AbstractEndpoint implements Endpoint {
    protected final NodeState node;
    protected final CommandQueue commands;
    protected final DeliveryQueue deliveries;
    final EndpointListener listener;
    final @Nullable HardInbox hardInbox;
    private final EndpointRegistry registry;

    private final String subject;
    private final AtomicBoolean closed = new AtomicBoolean();
    private final LossCounters losses = new LossCounters();
    private final LossCounters untold = new LossCounters();
    private final AtomicBoolean flagged = new AtomicBoolean();
    private final Object changed = new Object();
    private volatile EndpointStatus status = EndpointStatus.NEW;
    private EndpointStatus told = EndpointStatus.NEW;

    protected AbstractEndpoint(EndpointRegistry registry, String subject, EndpointListener listener) {
        this.registry = registry;
        this.node = registry.node;
        this.commands = registry.commands;
        this.deliveries = registry.deliveries;
        this.subject = Names.check("subject", subject);
        this.listener = listener;
        this.hardInbox = listener.hardInbox();
    }

    @Override
    public final String subject() {
        return subject;
    }

    @Override
    public final EndpointStatus status() {
        return closed.get() ? EndpointStatus.CLOSED : status;
    }

    @Override
    public final LossCounters losses() {
        return losses;
    }

    @Override
    public final void count(Loss loss, long count) {
        losses.add(loss, count);
        node.losses().add(loss, count);
    }

    @Override
    public final EndpointStatus awaitVerdict(Duration timeout) throws InterruptedException {
        await(() -> status().state() != EndpointStatus.State.WAITING, timeout);
        return status();
    }

    @Override
    public final void close() {
        close(true);
    }

    @Override
    public final void close(boolean giveUp) {
        if (closed.compareAndSet(false, true)) {
            registry.close(this, giveUp);
            wakeWaiters();
        }
    }

    /** On the bus thread: enters the node. */
    protected abstract void attach();

    /** On the bus thread: leaves the node. */
    protected abstract void detach(boolean giveUp);

    protected final boolean isClosed() {
        return closed.get();
    }

    protected final void setStatus(EndpointStatus.State state, String reason, @Nullable StreamInfo stream) {
        setStatus(new EndpointStatus(state, reason, stream));
    }

    /** The delivery thread tells the listener only if it differs from the last. */
    protected final void setStatus(EndpointStatus next) {
        if (status.state() != EndpointStatus.State.REFUSED) {
            status = next;
            flag();
        }
    }

    /** Tells the listener of a loss. Unlike a record this cannot fail, since losses of one cause are told as one. */
    public final void lose(Loss loss) {
        losses.add(loss, 1);
        untold.add(loss, 1);
        flag();
    }

    protected final void flag() {
        if (flagged.compareAndSet(false, true)) {
            deliveries.send(this);
        }
    }

    /** On the delivery thread. */
    final void tellListener() {
        flagged.set(false);
        EndpointStatus now = status;
        if (!isClosed()) {
            if (!now.equals(told)) {
                told = now;
                listener.onStatus(now);
            }
            untold.occurred().forEach((loss, count) -> {
                untold.add(loss, -count);
                listener.onLoss(loss, this instanceof Sender ? node.membership().number() : Node.NO_NUMBER, count);
            });
        }
        wakeWaiters();
    }

    /** Waits for a condition. Whatever makes it true must flag the endpoint, or close it. */
    protected final boolean await(BooleanSupplier condition, Duration timeout) throws InterruptedException {
        synchronized (changed) {
            return TimedWait.await(changed, () -> isClosed() || condition.getAsBoolean(), timeout) && !isClosed();
        }
    }

    private void wakeWaiters() {
        synchronized (changed) {
            changed.notifyAll();
        }
    }
}
