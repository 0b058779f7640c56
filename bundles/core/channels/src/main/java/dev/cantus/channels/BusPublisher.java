package dev.cantus.channels;

import dev.cantus.api.Event;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Outcome;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.SoftPublisher;
import dev.cantus.api.SporadicPublisher;
import dev.cantus.api.Urgency;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Terms;
import dev.cantus.supervision.BundleState;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A publisher's handle. */
abstract class BusPublisher<S extends Sender> extends BaseHandle<S> implements Publisher {
    private static final int KEPT_BYTES = 64 * 1024;
    private static final Duration SHORTEST = Duration.ofNanos(1000);
    private static final Duration LONGEST = Duration.ofNanos(Terms.MAX_TIME_NS);

    private final boolean hard;
    private volatile ByteBuffer lastWrapped = ByteBuffer.allocate(0);

    BusPublisher(Channels owner, String subject, boolean hard, FaultHandler faults) {
        super(owner, subject, faults);
        this.hard = hard;
        if (hard) {
            owner.starting().announcing(subject);
        }
    }

    @Override
    public final void onStatus(EndpointStatus status) {
        if (hard) {
            owner.starting().onStatus(subject(), status);
        }
        super.onStatus(status);
    }

    @Override
    final void close(boolean giveUp, boolean interrupt) {
        if (hard) {
            owner.starting().closed(subject());
        }
        super.close(giveUp, interrupt);
    }

    @Override
    public final Outcome publish(byte[] payload) {
        return publish(wrap(payload), Map.of());
    }

    @Override
    public final Outcome publish(ByteBuffer payload, Map<String, String> attributes) {
        return outcome(endpoint().send(payload, Map.copyOf(attributes)));
    }

    @Override
    public final boolean flush(Duration timeout) throws InterruptedException {
        return endpoint().flush(timeout);
    }

    @Override
    public final void onUnsent(Loss loss, BusEvent message) {
        Event event = event(message);
        executor.report(
                loss == Loss.EXPIRED
                        ? new Fault.Expired(subject(), event)
                        : new Fault.DeadlineMissed(subject(), event));
    }

    public final CompletableFuture<Void> change(Duration interval, Duration deadline) {
        if (Stream.of(interval, deadline)
                .anyMatch(time -> time.compareTo(SHORTEST) < 0 || time.compareTo(LONGEST) > 0)) {
            throw new IllegalArgumentException("times are from 1 us to 24 hours, not " + interval + " and " + deadline);
        }
        return whenAnswered(endpoint().change(interval.toNanos(), deadline.toNanos()));
    }

    /** An application that reuses its array allocates nothing. No buffer's position ever moves, so threads can share one. */
    @SuppressWarnings("ByteBufferBackingArray") // It has wrapped the buffer itself.
    final ByteBuffer wrap(byte[] payload) {
        ByteBuffer buffer = lastWrapped;
        if (buffer.array() != payload) {
            buffer = ByteBuffer.wrap(payload);
            lastWrapped = payload.length <= KEPT_BYTES ? buffer : lastWrapped;
        }
        return buffer;
    }

    static Outcome outcome(Sender.Result result) {
        return switch (result) {
            case TAKEN -> Outcome.TAKEN;
            case QUEUE_FULL -> Outcome.QUEUE_FULL;
            case TOO_SOON -> Outcome.TOO_SOON;
            case NOT_READY -> Outcome.NOT_READY;
            case CLOSED -> Outcome.CLOSED;
        };
    }

    /** Of a sporadic, soft or bulk stream. Each is handed out as the one interface that suits it. */
    static final class Queued extends BusPublisher<QueuedSender> implements SoftPublisher, SporadicPublisher {
        Queued(Channels owner, String subject, boolean hard, FaultHandler faults) {
            super(owner, subject, hard, faults);
        }

        @Override
        public Outcome publish(byte[] payload, Urgency urgency) {
            return publish(wrap(payload), urgency, Map.of());
        }

        @Override
        public Outcome publish(ByteBuffer payload, Urgency urgency, Map<String, String> attributes) {
            long expiryNs =
                    urgency.expiry().isPresent() ? urgency.expiry().get().toNanos() : QueuedSender.AS_ANNOUNCED;
            return outcome(endpoint()
                    .send(payload, Map.copyOf(attributes), urgency.deadline().toNanos(), expiryNs));
        }
    }

    static final class OfPeriodic extends BusPublisher<PeriodicSender> implements PeriodicPublisher {
        private final AtomicBoolean released = new AtomicBoolean();
        private volatile SerialHandlerExecutor.@Nullable Task action;
        private volatile BundleState actionState = BundleState.RUNNING;
        private volatile long releasedNs;
        private boolean lastCallThrew;

        OfPeriodic(Channels owner, String subject, FaultHandler faults) {
            super(owner, subject, true, faults);
        }

        @Override
        public void onRelease(Runnable action) {
            this.action = () -> run(action);
            endpoint().tellReleases();
        }

        @Override
        public @Nullable HardInbox hardInbox() {
            return owner.hardInbox();
        }

        @Override
        public Optional<Duration> period() {
            return Optional.ofNullable(endpoint().status().stream())
                    .map(stream -> Duration.ofNanos(((Terms.Periodic) stream.terms()).periodNs()));
        }

        /** Releases that come while the action runs count as one: only the latest value would be sent anyway. */
        @Override
        public void onRelease(long releaseNs) {
            releasedNs = releaseNs;
            released.set(true);
            executor.wake();
        }

        @Override
        SerialHandlerExecutor.@Nullable Task nextTask() {
            return released.get() && released.getAndSet(false) ? action : null;
        }

        /** An action that throws twice in a row has failed, until it returns again. */
        BundleState actionState() {
            return actionState;
        }

        private void run(Runnable action) {
            owner.onHardHandler(releasedNs);
            try {
                action.run();
                lastCallThrew = false;
                actionState = BundleState.RUNNING;
            } catch (RuntimeException | Error thrown) {
                if (lastCallThrew) {
                    actionState =
                            BundleState.failed("its onRelease action for " + subject() + " keeps throwing " + thrown);
                }
                lastCallThrew = true;
                throw thrown;
            }
        }
    }
}
