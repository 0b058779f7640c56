package dev.cantus.channels.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Handle;
import dev.cantus.api.Interest;
import dev.cantus.api.Publisher;
import dev.cantus.api.RequestChannel;
import dev.cantus.api.Subscription;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.layout.PayloadLayout;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Serves one subject. It claims the replies, so the master lets there be only one server, and a caller can tell that there is one. */
final class CallServer<Q, R> implements Handle {
    private static final int MAX_FAILURE_CHARACTERS = 200;

    private final CallChannel<Q, R> channel;
    private final RequestChannel.Handler<Q, R> handler;
    private final CompletableFuture<Publisher> replies = new CompletableFuture<>();
    private final Subscription requests;
    private final Map<Integer, Integer> lastNumbers = new HashMap<>();

    CallServer(CallChannel<Q, R> channel, RequestChannel.Handler<Q, R> handler, FaultHandler faults) {
        this.channel = channel;
        this.handler = handler;
        Bulk terms = Bulk.upTo(CallMessage.MAX_BYTES)
                .priority(CallMessage.PRIORITY)
                .queue(CallMessage.QUEUE_EVENTS)
                .claim()
                .attribute(
                        Contexts.REQUEST_LAYOUT,
                        channel.requests()
                                .layout()
                                .map(PayloadLayout::onTheWire)
                                .orElse(""))
                .attribute(
                        Contexts.REPLY_LAYOUT,
                        channel.replies().layout().map(PayloadLayout::onTheWire).orElse(""));
        // The master answers in order, so it listens by the time that a caller can see it.
        this.requests = channel.channels()
                .nonRealTime(channel.subjects().requests())
                .subscribe(Interest.all().queue(Identifier.NODES * CallMessage.QUEUE_EVENTS), this::onRequest, faults);
        try {
            replies.complete(channel.channels()
                    .nonRealTime(channel.subjects().replies())
                    .announce(terms, fault -> {
                        if (fault instanceof Fault.Refused) {
                            requests.close();
                        }
                        faults.onFault(fault);
                    }));
        } catch (RuntimeException e) {
            replies.completeExceptionally(e);
            requests.close();
            throw e;
        }
    }

    @Override
    public String subject() {
        return channel.subject();
    }

    @Override
    public State state() {
        return replies.join().state();
    }

    @Override
    public CompletableFuture<Void> ready() {
        return replies.join().ready();
    }

    @Override
    public void close() {
        requests.close();
        replies.join().close();
    }

    /** A server that the master has not granted must not run what is meant for another. */
    private void onRequest(Event event) throws Exception {
        CallMessage request = CallMessage.read(event.buffer()).orElse(null);
        if (request == null || state() != State.READY || isRepeat(event.publisher(), request)) {
            return;
        }
        CallMessage reply;
        try {
            R answer = requireNonNull(
                    handler.onRequest(channel.requests().decode(request.copyBody())), "the handler returned null");
            reply = request.reply(false, channel.replies().encode(answer));
        } catch (Exception | Error thrown) {
            String text = String.valueOf(thrown);
            replies.join()
                    .publish(request.reply(
                                    true,
                                    text.substring(0, Math.min(text.length(), MAX_FAILURE_CHARACTERS))
                                            .getBytes(UTF_8))
                            .payload());
            throw thrown;
        }
        replies.join().publish(reply.payload());
    }

    /** Reassembly drops a doubled frame. This is for a whole request that its node has sent again, not knowing that it had gone. */
    private boolean isRepeat(int node, CallMessage request) {
        Integer last = lastNumbers.put(node << Short.SIZE | request.tag(), request.number());
        return last != null && last == request.number();
    }
}
