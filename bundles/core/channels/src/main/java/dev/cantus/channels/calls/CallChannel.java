package dev.cantus.channels.calls;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.EventChannels;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Handle;
import dev.cantus.api.RequestChannel;
import dev.cantus.channels.records.PayloadCodec;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.protocol.layout.PayloadLayout;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A subject's requests and replies, with their codecs. */
public record CallChannel<Q, R>(
        EventChannels channels,
        Callers callers,
        CallSubjects subjects,
        PayloadCodec<Q> requests,
        PayloadCodec<R> replies)
        implements RequestChannel<Q, R> {

    @Override
    public String subject() {
        return subjects.subject();
    }

    @Override
    public Handle serve(Handler<Q, R> handler, FaultHandler faults) {
        return new CallServer<>(this, requireNonNull(handler), faults);
    }

    @Override
    public CompletableFuture<R> call(Q request, Duration timeout) {
        if (timeout.isNegative() || timeout.isZero() || timeout.compareTo(Duration.ofNanos(Terms.MAX_TIME_NS)) > 0) {
            throw new IllegalArgumentException("a timeout is more than 0 and at most 24 hours, not " + timeout);
        }
        return callers.of(subjects)
                .call(this, CallMessage.checkSize(requests.encode(request)).clone(), timeout);
    }

    /** Returns how the fields that a server has announced disagree with these. */
    Optional<String> disagreement(Contexts server) {
        Optional<PayloadLayout> asked = PayloadLayout.fromTheWire(server.requestLayout());
        Optional<PayloadLayout> given = PayloadLayout.fromTheWire(server.replyLayout());
        return disagreement("request", requests.layout(), asked, true)
                .or(() -> disagreement("reply", replies.layout(), given, false));
    }

    private static Optional<String> disagreement(
            String message, Optional<PayloadLayout> own, Optional<PayloadLayout> servers, boolean sent) {
        if (own.isEmpty() || servers.isEmpty()) {
            return Optional.empty();
        }
        int surplus = own.get().bytes() - servers.get().bytes();
        return own.get()
                .difference(servers.get())
                .or(() -> Optional.of("the fields are {" + servers.get() + "}, not {" + own.get() + "}")
                        .filter(text -> sent ? surplus < 0 : surplus > 0))
                .map(difference -> "in the server's " + message + ", " + difference);
    }
}
