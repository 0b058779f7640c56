package dev.cantus.channels;

import dev.cantus.api.Event;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.RefusedException;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Answer;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What publishers and subscriptions share: an endpoint of the node, whose news becomes state and faults. */
abstract class BaseHandle<E extends Endpoint> implements OwnedHandle, EndpointListener {
    final Channels owner;
    final SerialHandlerExecutor executor;

    private final String subject;
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final Set<Runnable> cancellations = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<E> attached = new CompletableFuture<>();

    BaseHandle(Channels owner, String subject, FaultHandler faults) {
        this.owner = owner;
        this.subject = subject;
        this.executor = new SerialHandlerExecutor(subject, owner.handlers(), faults, this::nextTask);
    }

    /** Returns what the executor should run besides faults. */
    SerialHandlerExecutor.@Nullable Task nextTask() {
        return null;
    }

    final void attach(E endpoint) {
        attached.complete(endpoint);
    }

    /** The endpoint is made with this handle as its listener, so its first news may come a moment before it does. */
    final E endpoint() {
        return attached.join();
    }

    @Override
    public final String subject() {
        return subject;
    }

    @Override
    public final State state() {
        return switch (endpoint().status().state()) {
            case WAITING -> State.WAITING;
            case READY -> State.READY;
            case REFUSED -> State.REFUSED;
            case CLOSED -> State.CLOSED;
        };
    }

    @Override
    public final CompletableFuture<Void> ready() {
        // Not copy(), which would wrap a refusal and a cancellation.
        CompletableFuture<Void> own = new CompletableFuture<>();
        var unused = ready.handle(
                (nothing, failure) -> failure == null ? own.complete(null) : own.completeExceptionally(failure));
        return own;
    }

    @Override
    public final void close() {
        close(true, false);
    }

    @Override
    public final void abandon(boolean giveUp) {
        close(giveUp, true);
    }

    void close(boolean giveUp, boolean interrupt) {
        endpoint().close(giveUp && !owner.keepsReservation(endpoint()));
        executor.close(interrupt);
        owner.forget(this);
        ready.cancel(false);
        cancellations.forEach(Runnable::run);
    }

    @Override
    public void onStatus(EndpointStatus status) {
        switch (status.state()) {
            case READY -> settle(() -> ready.complete(null));
            case REFUSED -> {
                executor.report(new Fault.Refused(subject, status.reason()));
                settle(() -> ready.completeExceptionally(new RefusedException(status.reason())));
            }
            case WAITING -> executor.report(new Fault.Suspended(subject, status.reason()));
            case CLOSED -> {}
        }
    }

    @Override
    public final void onLoss(Loss loss, int publisher, long count) {
        report(subject, loss, publisher, count);
    }

    final void report(String ofSubject, Loss loss, int publisher, long count) {
        executor.report(
                loss == Loss.MISSING
                        ? new Fault.Missing(ofSubject, publisher)
                        : new Fault.Lost(ofSubject, cause(loss), count));
    }

    /** Turns the master's answer to a request into a future for the application, which closing cancels. */
    final CompletableFuture<Void> whenAnswered(CompletableFuture<Answer> answer) {
        CompletableFuture<Void> outcome = new CompletableFuture<>();
        Runnable cancel = () -> outcome.cancel(false);
        cancellations.add(cancel);
        var unused = answer.thenAcceptAsync(
                given -> {
                    cancellations.remove(cancel);
                    given.refusal()
                            .ifPresentOrElse(
                                    why -> outcome.completeExceptionally(new RefusedException(why)),
                                    () -> outcome.complete(null));
                },
                owner.handlers());
        return outcome;
    }

    final Event event(BusEvent message) {
        return new DeliveredEvent(message, owner.facade());
    }

    /** What the application has chained to the future runs with it, so that is not for the delivery thread either. */
    private void settle(Runnable completion) {
        try {
            if (!ready.isDone()) {
                owner.handlers().execute(completion);
            }
        } catch (OutOfMemoryError noThread) {
            completion.run(); // Better here than never.
        }
    }

    private static Fault.Cause cause(Loss loss) {
        return switch (loss) {
            case HOST_LATE -> Fault.Cause.HOST_LATE;
            case NOT_TRIGGERED -> Fault.Cause.NO_TRIGGER;
            case SEND_FAILED, SEND_QUEUE_FULL, TOO_SOON -> Fault.Cause.SEND_FAILED;
            case BLOCKED_IDENTIFIER,
                    BLOCKED_SIZE,
                    BLOCKED_UNSCHEDULED,
                    BLOCKED_REPEAT,
                    BLOCKED_WINDOW,
                    BLOCKED_SHARE,
                    BLOCKED_RATE,
                    BLOCKED_BUDGET,
                    BLOCKED_ISOLATED -> Fault.Cause.SEND_FAILED;
            case NO_STREAM, UNKNOWN_STREAM -> Fault.Cause.NO_STREAM;
            case DEADLINE_PASSED, EXPIRED, UNTIMELY, MISSING, OUT_OF_STEP -> Fault.Cause.LATE;
            case INCOMPLETE -> Fault.Cause.INCOMPLETE;
            case DAMAGED, BAD_FRAME, NUMBER_SHARED, TOO_FAST -> Fault.Cause.DAMAGED;
            case NO_MEMORY -> Fault.Cause.NO_MEMORY;
            case RECEIVE_OVERRUN, DELIVERY_OVERRUN -> Fault.Cause.OVERRUN;
            case RECEIVE_QUEUE_FULL -> Fault.Cause.QUEUE_FULL;
        };
    }
}
