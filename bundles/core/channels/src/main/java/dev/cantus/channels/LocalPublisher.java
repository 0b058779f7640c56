package dev.cantus.channels;

import dev.cantus.api.Outcome;
import dev.cantus.api.SoftPublisher;
import dev.cantus.api.Urgency;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A publisher whose events go straight into the queues of this gateway's subscribers. It needs neither bus nor master. */
final class LocalPublisher implements SoftPublisher, OwnedHandle {
    private final Channels owner;
    private final String subject;
    private final Terms terms;
    private final Contexts contexts;
    private volatile boolean closed;

    LocalPublisher(Channels owner, String subject, Terms terms, Contexts contexts) {
        this.owner = owner;
        this.subject = subject;
        this.terms = terms;
        this.contexts = contexts;
    }

    @Override
    public String subject() {
        return subject;
    }

    @Override
    public State state() {
        return closed ? State.CLOSED : State.READY;
    }

    @Override
    public CompletableFuture<Void> ready() {
        return CompletableFuture.completedFuture(null);
    }

    @Override
    public Outcome publish(byte[] payload) {
        return deliver(payload.clone(), Map.of());
    }

    @Override
    public Outcome publish(ByteBuffer payload, Map<String, String> attributes) {
        byte[] copy = new byte[payload.remaining()];
        payload.get(payload.position(), copy);
        return deliver(copy, attributes);
    }

    /** An event that never waits has no use for an urgency. */
    @Override
    public Outcome publish(ByteBuffer payload, Urgency urgency, Map<String, String> attributes) {
        return publish(payload, attributes);
    }

    @Override
    public boolean flush(Duration timeout) {
        return !closed;
    }

    @Override
    public void close() {
        closed = true;
        owner.forget(this);
    }

    @Override
    public void abandon(boolean giveUp) {
        close();
    }

    private Outcome deliver(byte[] payload, Map<String, String> attributes) {
        terms.checkSize(subject, payload.length);
        if (closed) {
            return Outcome.CLOSED;
        }
        NodeFacade facade = owner.facade();
        facade.deliverLocally(
                new BusEvent(
                        subject,
                        facade.membership().number(),
                        ByteBuffer.wrap(payload).asReadOnlyBuffer(),
                        contexts.with(attributes),
                        contexts.layout(),
                        true,
                        facade.nowNs(),
                        0,
                        BusEvent.expiryOf(terms)),
                terms.channelClass());
        return Outcome.TAKEN;
    }
}
