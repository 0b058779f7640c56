package dev.cantus.node.binding;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.delivery.AbstractEndpoint;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What all senders share: each announces its stream, keeps it across restarts of the master, and gives it up on closing. */
public abstract class AbstractSender extends AbstractEndpoint implements Sender {
    private final Contexts contexts;
    private final SenderTable table;
    private final RequestQueue requests;

    private final PendingRequest announcing = new Announcing();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong maxLatencyNs = new AtomicLong();
    private final AtomicInteger flushing = new AtomicInteger();
    private final AtomicBoolean dormant = new AtomicBoolean();
    private volatile Terms terms;
    private @Nullable StreamInfo stream;
    /** Both are made with the stream, so that a lost trigger costs the bus thread no allocation. */
    private EndpointStatus ready = EndpointStatus.NEW;

    private EndpointStatus untriggered = EndpointStatus.NEW;
    private @Nullable StreamInfo reserved;
    private int ordinal;
    private boolean detached;
    private boolean givenUp;

    protected AbstractSender(
            EndpointRegistry registry,
            SenderTable table,
            String subject,
            Terms terms,
            Contexts contexts,
            EndpointListener listener) {
        super(registry, subject, listener);
        this.table = table;
        this.requests = table.requests;
        this.terms = terms;
        this.contexts = contexts;
    }

    @Override
    public final Terms terms() {
        return terms;
    }

    @Override
    public final CompletableFuture<Answer> change(long intervalNs, long deadlineNs) {
        Supplier<Request.Change> change = () ->
                new Request.Change(new Request.Target(subject(), Request.Target.OWN, ordinal), intervalNs, deadlineNs);
        return requests.ask(() -> stream == null ? null : change.get(), () -> adopt(change.get()));
    }

    @Override
    public final CompletableFuture<Answer> change(Terms wanted) {
        if (wanted.getClass() != terms.getClass() || wanted.bytes() != terms.bytes()) {
            throw new IllegalArgumentException("a running stream keeps its kind and its size");
        }
        return requests.ask(
                () -> stream == null
                        ? null
                        : new Request.Announce(new Announcement(subject(), ordinal, wanted, contexts)),
                () -> terms = wanted);
    }

    @Override
    public final void giveUp() {
        commands.execute(() -> {
            givenUp = true;
            if (reserved != null) {
                table.withdrawUnlessOwned(reserved.tag());
            }
        });
    }

    @Override
    public final long sent() {
        return sent.get();
    }

    @Override
    public final long missed() {
        LossCounters losses = losses();
        return losses.get(Loss.HOST_LATE)
                + losses.get(Loss.NOT_TRIGGERED)
                + losses.get(Loss.SEND_FAILED)
                + losses.get(Loss.DEADLINE_PASSED);
    }

    @Override
    public final long maxLatencyNs() {
        return maxLatencyNs.get();
    }

    @Override
    public final boolean flush(Duration timeout) throws InterruptedException {
        flushing.incrementAndGet();
        try {
            return await(() -> isDrained() || !isUsable(), timeout) && isUsable();
        } finally {
            flushing.decrementAndGet();
        }
    }

    protected abstract boolean isDrained();

    /** On the bus thread: the stream may run. */
    protected abstract void start(StreamInfo admitted);

    /** On the bus thread: the running stream has new times. */
    protected void update(StreamInfo changed) {}

    /** On the bus thread: it has been closed. Returns whether it stays on the bus until its stream is withdrawn. */
    protected boolean linger() {
        return false;
    }

    /** Returns whether a stream that the master has reclaimed is wanted back at once, and not only at the next event. */
    protected boolean hasUseForStream() {
        return true;
    }

    /** On the bus thread: the stream may not run for now, or with {@code forGood} ever again. */
    protected abstract void stop(boolean forGood);

    @Override
    public final Contexts contexts() {
        return contexts;
    }

    final int ordinal() {
        return ordinal;
    }

    public final Announcement announcement() {
        return new Announcement(subject(), ordinal, terms, contexts);
    }

    /** On the bus thread: returns the stream while it is admitted. */
    public final @Nullable StreamInfo stream() {
        return stream;
    }

    protected final boolean isUsable() {
        return !isClosed() && status().state() != EndpointStatus.State.REFUSED;
    }

    protected final Result reject(Loss loss, Result result) {
        count(loss, 1);
        return result;
    }

    protected final void checkSize(ByteBuffer payload) {
        terms.checkSize(subject(), payload.remaining());
    }

    /** Returns the byte by which a hard event names its attributes: 0 for none, or their place among the choices. */
    protected final byte choice(Map<String, String> attributes) {
        int choice = attributes.isEmpty() ? 0 : contexts.choices().indexOf(attributes) + 1;
        if (choice == 0 && !attributes.isEmpty()) {
            throw new IllegalArgumentException(
                    "a hard event can carry only attributes that were announced, and " + attributes + " were not");
        }
        return (byte) choice;
    }

    public final void recordSent(long latencyNs) {
        sent.lazySet(sent.get() + 1);
        node.latencies(terms.channelClass()).record(latencyNs);
        if (latencyNs > maxLatencyNs.get()) {
            maxLatencyNs.lazySet(latencyNs);
        }
    }

    /** Lets those who flush look again. */
    protected final void progressed() {
        if (flushing.get() > 0) {
            flag();
        }
    }

    @Override
    protected final void attach() {
        ordinal = table.add(this);
        if (table.isDeviceSubject(subject())) {
            announcing.refused("it is a message of a plain CAN device, which is written through the Devices service");
        } else if (ordinal < Announcement.MAX_ORDINALS) {
            requests.add(announcing);
        } else {
            announcing.refused("a node has at most " + Announcement.MAX_ORDINALS + " publishers of one subject");
        }
    }

    @Override
    protected final void detach(boolean giveUp) {
        detached = true;
        givenUp = giveUp;
        table.remove(this);
        requests.cancel(announcing);
        StreamInfo admitted = stream;
        reserved = giveUp ? null : admitted;
        if (admitted == null || !giveUp || !linger()) {
            halt(true);
        }
        if (admitted != null && giveUp) {
            requests.add(new PendingRequest() {
                @Override
                public Request request() {
                    return new Request.Withdraw(admitted.tag());
                }

                @Override
                public void done(int subjectTag, List<StreamInfo> streams) {
                    halt(true);
                }
            });
        }
    }

    public final void suspend(String reason) {
        if (stream != null) {
            halt(false);
            setStatus(EndpointStatus.State.WAITING, reason, null);
            requests.add(announcing);
        }
    }

    /** Says that the triggers have stopped, or are back. Meanwhile the stream keeps its place, and its events wait. */
    final void hold(boolean held) {
        if (stream != null) {
            setStatus(held ? untriggered : ready);
        }
    }

    public final void described(StreamInfo changed) {
        if (stream != null && stream.isSameStreamAs(changed)) {
            take(changed);
            update(changed);
            setStatus(ready);
        }
    }

    final void gone(Notice.Gone.Why why) {
        if (why == Notice.Gone.Why.REMOVED || detached) {
            announcing.refused("an operator has removed the stream");
            return;
        }
        halt(false);
        setStatus(EndpointStatus.State.WAITING, "the master has reclaimed the stream, which was silent", null);
        dormant.set(true);
        if (hasUseForStream()) {
            wakeIfDormant();
        }
    }

    /** From any thread: announces again a stream that was reclaimed. */
    protected final void wakeIfDormant() {
        if (dormant.get() && dormant.compareAndSet(true, false)) {
            commands.execute(() -> requests.add(announcing));
        }
    }

    /** Takes on what the master now remembers this sender to have asked for, even if the stream is suspended by now. */
    private void adopt(Request.Change change) {
        try {
            terms = change.applyTo(requireNonNull(ready.stream()).terms(), terms);
        } catch (IllegalArgumentException e) {
            // No true master grants such a change.
        }
    }

    private void take(StreamInfo granted) {
        stream = granted;
        ready = new EndpointStatus(EndpointStatus.State.READY, "", granted);
        untriggered = new EndpointStatus(EndpointStatus.State.WAITING, "no trigger is coming", granted);
    }

    private void halt(boolean forGood) {
        stop(forGood);
        if (stream != null) {
            table.own(stream.tag(), null);
        }
        stream = null;
    }

    private final class Announcing implements PendingRequest {
        @Override
        public @Nullable Request request() {
            return detached ? null : new Request.Announce(AbstractSender.this.announcement());
        }

        @Override
        public @Nullable Announcement announcement() {
            return detached ? null : AbstractSender.this.announcement();
        }

        @Override
        public void done(int subjectTag, List<StreamInfo> streams) {
            StreamInfo admitted = streams.size() == 1 ? streams.get(0) : null;
            if (admitted == null || admitted.node() != node.number() || !canCarry(admitted)) {
                refused("the master's answer does not match the announcement");
            } else if (!detached) {
                take(admitted);
                table.own(admitted.tag(), AbstractSender.this);
                start(admitted);
                setStatus(ready);
            } else if (givenUp) {
                // First, because a successor with the same ordinal may already be waiting to announce.
                requests.addFirst(() -> new Request.Withdraw(admitted.tag()));
            } else {
                reserved = admitted;
            }
        }

        @Override
        public void refused(String reason) {
            setStatus(EndpointStatus.State.REFUSED, reason, null);
            halt(true);
        }

        @Override
        public boolean outlivesEpoch() {
            return true;
        }

        private boolean canCarry(StreamInfo admitted) {
            return admitted.terms().getClass() == terms.getClass()
                    && admitted.terms().bytes() == terms.bytes()
                    && admitted.contexts().equals(contexts)
                    && (terms instanceof Terms.Bulk
                            || admitted.frameBytes()
                                    <= node.transport().timing().maxBytes());
        }
    }
}
