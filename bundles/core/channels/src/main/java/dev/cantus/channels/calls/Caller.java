package dev.cantus.channels.calls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.CallException;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.support.text.Units;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The open calls of one application to one subject. It hears the node on the delivery thread, and completes futures on the application's. */
final class Caller implements EndpointListener {

    private static final class Call<R> {
        final CallChannel<?, R> channel;
        final byte[] request;
        final CompletableFuture<R> reply = new CompletableFuture<>();

        /** Its stream, once it is sent. */
        @Nullable
        StreamInfo sentOn;

        Call(CallChannel<?, R> channel, byte[] request) {
            this.channel = channel;
            this.request = request;
        }

        void complete(byte[] body) {
            try {
                reply.complete(channel.replies().decode(body));
            } catch (IllegalArgumentException e) {
                reply.completeExceptionally(new CallException(
                        CallException.Reason.BAD_REPLY,
                        "the reply of " + channel.subject() + " cannot be read: " + e.getMessage()));
            }
        }
    }

    private final NodeFacade facade;
    private final Executor handlers;
    private final String subject;
    private final Endpoint replies;
    private final QueuedSender requests;
    private final Map<Integer, Call<?>> calls = new LinkedHashMap<>();
    private int nextNumber;

    Caller(NodeFacade facade, Executor handlers, CallSubjects subjects) {
        this.facade = facade;
        this.handlers = handlers;
        this.subject = subjects.subject();
        synchronized (this) {
            // A caller that has restarted must not take a reply that was meant for the one before.
            nextNumber = (int) (facade.nowNs() / 1000);
            replies = facade.subscribe(subjects.replies(), ChannelClass.NRT, false, this);
            requests = facade.announce(
                    subjects.requests(),
                    new Terms.Bulk(CallMessage.MAX_BYTES, CallMessage.PRIORITY),
                    Contexts.NONE,
                    CallMessage.QUEUE_EVENTS,
                    this);
        }
    }

    synchronized <R> CompletableFuture<R> call(CallChannel<?, R> channel, byte[] request, Duration timeout) {
        Call<R> call = new Call<>(channel, request);
        if (requests.status().state() == EndpointStatus.State.CLOSED) {
            call.reply.cancel(false);
        } else if (calls.size() == CallMessage.QUEUE_EVENTS) {
            call.reply.completeExceptionally(refused(CallMessage.QUEUE_EVENTS + " calls are open already"));
        } else {
            int number = nextNumber++;
            calls.put(number, call);
            Runnable cancelAlarm = facade.after(timeout.toNanos(), () -> onTimeout(number, timeout));
            var unused = call.reply.whenComplete((reply, failure) -> {
                forget(number);
                cancelAlarm.run();
            });
            sendWaiting();
        }
        return call.reply;
    }

    Optional<String> refusal() {
        return Stream.of(requests.status(), replies.status())
                .filter(status -> status.state() == EndpointStatus.State.REFUSED)
                .map(EndpointStatus::reason)
                .findFirst();
    }

    /** Ends one that was refused. Its calls fail with the reason. */
    void retire() {
        sendWaiting();
        close();
    }

    void close() {
        List<Call<?>> open;
        synchronized (this) {
            requests.close();
            replies.close();
            open = List.copyOf(calls.values());
        }
        open.forEach(call -> call.reply.cancel(false));
    }

    @Override
    public void onStatus(EndpointStatus status) {
        sendWaiting();
    }

    @Override
    public synchronized void onMessage(BusEvent message) {
        CallMessage reply = CallMessage.read(message.payload()).orElse(null);
        Call<?> call = reply == null ? null : calls.get(reply.number());
        if (reply == null
                || call == null
                || call.sentOn == null
                || call.sentOn.node() != reply.node()
                || call.sentOn.tag() != reply.tag()) {
            return;
        }
        if (reply.failed()) {
            fail(
                    reply.number(),
                    new CallException(
                            CallException.Reason.HANDLER_FAILED,
                            "the server of " + subject + " threw " + new String(reply.copyBody(), UTF_8)));
        } else {
            forget(reply.number());
            handlers.execute(() -> call.complete(reply.copyBody()));
        }
    }

    private synchronized void sendWaiting() {
        Optional<String> refusal = refusal();
        StreamInfo own = requests.status().stream();
        StreamInfo server = replies.status().stream();
        for (int number : List.copyOf(calls.keySet())) {
            Call<?> call = calls.get(number);
            if (refusal.isPresent()) {
                fail(
                        number,
                        call != null && call.sentOn != null
                                ? new CallException(
                                        CallException.Reason.TIMED_OUT,
                                        "no reply from " + subject + " can come: " + refusal.get())
                                : refused(refusal.get()));
            } else if (call != null && call.sentOn == null && own != null && server != null) {
                call.channel
                        .disagreement(server.contexts())
                        .or(() -> send(number, call, own))
                        .ifPresent(why -> fail(number, refused(why)));
            }
        }
    }

    /** Returns why it was not sent. */
    private Optional<String> send(int number, Call<?> call, StreamInfo stream) {
        call.sentOn = stream;
        CallMessage message =
                new CallMessage(stream.node(), stream.tag(), number, false, ByteBuffer.wrap(call.request));
        return requests.send(message.payload(), Map.of()) == Sender.Result.TAKEN
                ? Optional.empty()
                : Optional.of("too many requests are waiting for the bus");
    }

    private synchronized void onTimeout(int number, Duration timeout) {
        Call<?> call = calls.get(number);
        if (call == null) {
            return;
        }
        EndpointStatus status = replies.status();
        String within = " within " + Units.time(timeout.toNanos());
        fail(
                number,
                call.sentOn == null && status.state() == EndpointStatus.State.READY && status.stream() == null
                        ? new CallException(CallException.Reason.NO_SERVER, "nobody serves " + subject)
                        : new CallException(
                                CallException.Reason.TIMED_OUT,
                                call.sentOn == null
                                        ? "the master has not let the request to " + subject + " go" + within
                                        : "no reply has come from " + subject + within));
    }

    private void fail(int number, CallException failure) {
        Call<?> call = calls.remove(number);
        if (call != null) {
            handlers.execute(() -> call.reply.completeExceptionally(failure));
        }
    }

    private synchronized void forget(int number) {
        calls.remove(number);
    }

    private CallException refused(String why) {
        return new CallException(CallException.Reason.REFUSED, "the call to " + subject + " is refused: " + why);
    }
}
