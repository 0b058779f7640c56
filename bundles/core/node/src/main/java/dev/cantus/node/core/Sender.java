package dev.cantus.node.core;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A publisher's endpoint: announces its stream, keeps it across restarts of the master, and gives it up on closing. */
public abstract class Sender extends Endpoint {

    final Contexts contexts;

    /** On the bus thread: the tag of its frame that {@link Slots} has in the controller, which may outlast the stream. */
    int slotTag;

    private final Errand announcing = new Announcing();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong maxLatencyNs = new AtomicLong();
    private final AtomicInteger flushing = new AtomicInteger();
    private final AtomicBoolean dormant = new AtomicBoolean();
    private volatile Terms terms;
    private @Nullable StreamInfo stream;
    /** Both are made with the stream, so that a lost trigger costs the bus thread no allocation. */
    private Status ready = Status.NEW;

    private Status untriggered = Status.NEW;
    private int ordinal;
    private boolean detached;
    private boolean givenUp;

    Sender(Node node, String subject, Terms terms, Contexts contexts, EndpointListener listener) {
        super(node, subject, listener);
        this.terms = terms;
        this.contexts = contexts;
    }

    /** Returns the terms that it asks for. Those that it has are in its status. */
    public final Terms terms() {
        return terms;
    }

    /** Asks for new times, and answers with nothing or with why not. Until then, and if refused, the old ones hold. */
    public final CompletableFuture<Optional<String>> change(long intervalNs, long deadlineNs) {
        Supplier<Request.Change> change = () ->
                new Request.Change(new Request.Target(subject(), Request.Target.OWN, ordinal), intervalNs, deadlineNs);
        return node.station().inquire(new Inquiry(node.station(), () -> stream == null ? null : change.get()) {
            @Override
            public void done(int subjectTag, List<StreamInfo> streams) {
                if (stream != null) {
                    terms = adopted(change.get(), stream);
                }
                super.done(subjectTag, streams);
            }
        });
    }

    /**
     * Takes an event: the remaining bytes of the buffer, whose position stays as it is. It never blocks.
     *
     * @throws IllegalArgumentException if the size or the attributes are not as announced
     */
    public abstract SendResult send(ByteBuffer payload, Map<String, String> attributes);

    /** Returns how many events have been sent whole. */
    public final long sent() {
        return sent.get();
    }

    /** Returns how many events were not sent by their deadline. */
    public final long missed() {
        Losses losses = losses();
        return losses.get(Loss.HOST_LATE)
                + losses.get(Loss.NOT_TRIGGERED)
                + losses.get(Loss.SEND_FAILED)
                + losses.get(Loss.DEADLINE_PASSED);
    }

    /** Returns the longest that an event took to the end of its last frame, from its publication or release. */
    public final long maxLatencyNs() {
        return maxLatencyNs.get();
    }

    /** Waits until no event that was taken is still waiting, and returns whether that came in time. */
    public final boolean flush(Duration timeout) throws InterruptedException {
        flushing.incrementAndGet();
        try {
            return await(() -> isDrained() || !isUsable(), timeout) && isUsable();
        } finally {
            flushing.decrementAndGet();
        }
    }

    abstract boolean isDrained();

    /** On the bus thread: the stream may run. */
    abstract void start(StreamInfo admitted);

    /** On the bus thread: the running stream has new times. */
    void update(StreamInfo changed) {}

    /** On the bus thread: it has been closed. Returns whether it stays on the bus until its stream is withdrawn. */
    boolean linger() {
        return false;
    }

    /** Returns whether a stream that the master has reclaimed is wanted back at once, and not only at the next event. */
    boolean hasUseForStream() {
        return true;
    }

    /** On the bus thread: the stream may not run for now, or with {@code forGood} ever again. */
    abstract void stop(boolean forGood);

    final int ordinal() {
        return ordinal;
    }

    final Announcement announcement() {
        return new Announcement(subject(), ordinal, terms, contexts);
    }

    /** On the bus thread: returns the stream while it is admitted. */
    final @Nullable StreamInfo stream() {
        return stream;
    }

    final boolean isUsable() {
        return !isClosed() && status().state() != Status.State.REFUSED;
    }

    final SendResult reject(Loss loss, SendResult result) {
        count(loss, 1);
        return result;
    }

    final void checkSize(ByteBuffer payload) {
        terms.checkSize(subject(), payload.remaining());
    }

    /** Returns the byte by which a hard event names its attributes: 0 for none, or their place among the choices. */
    final byte choice(Map<String, String> attributes) {
        int choice = attributes.isEmpty() ? 0 : contexts.choices().indexOf(attributes) + 1;
        if (choice == 0 && !attributes.isEmpty()) {
            throw new IllegalArgumentException(
                    "a hard event can carry only attributes that were announced, and " + attributes + " were not");
        }
        return (byte) choice;
    }

    final void recordSent(long latencyNs) {
        sent.lazySet(sent.get() + 1);
        node.station().latencies(terms.channelClass()).record(latencyNs);
        if (latencyNs > maxLatencyNs.get()) {
            maxLatencyNs.lazySet(latencyNs);
        }
    }

    /** Lets those who flush look again. */
    final void progressed() {
        if (flushing.get() > 0) {
            nudge();
        }
    }

    @Override
    final void attach() {
        ordinal = node.directory().add(this);
        if (node.pins().find(subject()) != null) {
            announcing.refused("it is a message of a plain CAN device, which is written through the Devices service");
        } else if (ordinal < Announcement.MAX_ORDINALS) {
            node.binder().run(announcing);
        } else {
            announcing.refused("a node has at most " + Announcement.MAX_ORDINALS + " publishers of one subject");
        }
    }

    @Override
    final void detach(boolean giveUp) {
        detached = true;
        givenUp = giveUp;
        node.directory().remove(this);
        node.binder().cancel(announcing);
        StreamInfo admitted = stream;
        if (admitted == null || !giveUp || !linger()) {
            halt(true);
        }
        if (admitted != null && giveUp) {
            node.binder().run(new Errand() {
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

    final void suspend(String reason) {
        if (stream != null) {
            halt(false);
            setStatus(Status.State.WAITING, reason, null);
            node.binder().run(announcing);
        }
    }

    /** Says that the triggers have stopped, or are back. Meanwhile the stream keeps its place, and its events wait. */
    final void hold(boolean held) {
        if (stream != null) {
            setStatus(held ? untriggered : ready);
        }
    }

    final void described(StreamInfo changed) {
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
        setStatus(Status.State.WAITING, "the master has reclaimed the stream, which was silent", null);
        dormant.set(true);
        if (hasUseForStream()) {
            wakeIfDormant();
        }
    }

    /** From any thread: announces again a stream that was reclaimed. */
    final void wakeIfDormant() {
        if (dormant.get() && dormant.compareAndSet(true, false)) {
            node.station().execute(self -> self.binder().run(announcing));
        }
    }

    /** Returns what the master now remembers this sender to have asked for. */
    private Terms adopted(Request.Change change, StreamInfo current) {
        try {
            return change.applyTo(current.terms(), terms);
        } catch (IllegalArgumentException e) {
            return terms; // No true master grants such a change.
        }
    }

    private void take(StreamInfo granted) {
        stream = granted;
        ready = new Status(Status.State.READY, "", granted);
        untriggered = new Status(Status.State.WAITING, "no trigger is coming", granted);
    }

    private void halt(boolean forGood) {
        stop(forGood);
        if (stream != null) {
            node.directory().own(stream.tag(), null);
        }
        stream = null;
    }

    private final class Announcing implements Errand {
        @Override
        public @Nullable Request request() {
            return detached ? null : new Request.Announce(announcement());
        }

        @Override
        public void done(int subjectTag, List<StreamInfo> streams) {
            StreamInfo admitted = streams.size() == 1 ? streams.get(0) : null;
            if (admitted == null || admitted.node() != node.number() || !canCarry(admitted)) {
                refused("the master's answer does not match the announcement");
            } else if (!detached) {
                take(admitted);
                node.directory().own(admitted.tag(), Sender.this);
                start(admitted);
                setStatus(ready);
            } else if (givenUp) {
                // First, because a successor with the same ordinal may already be waiting to announce.
                node.binder().runFirst(() -> new Request.Withdraw(admitted.tag()));
            }
        }

        @Override
        public void refused(String reason) {
            setStatus(Status.State.REFUSED, reason, null);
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
