package dev.cantus.channels;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Event;
import dev.cantus.api.EventHandler;
import dev.cantus.api.EventQueue;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Interest;
import dev.cantus.api.LatestValue;
import dev.cantus.api.Reading;
import dev.cantus.api.Subscription;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.ChannelClass;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A subscription: filters a subject's events, for a handler, a queue or a latest value. */
abstract class SubscriptionHandle extends BaseHandle<Endpoint> implements Subscription {
    private final Interest interest;
    private boolean mayBeHard;

    SubscriptionHandle(Channels owner, String subject, Interest interest, FaultHandler faults) {
        super(owner, subject, faults);
        this.interest = requireNonNull(interest);
    }

    abstract void accept(BusEvent message);

    /** Subscribes, to a subject of this class or with null of any. */
    final void subscribe(@Nullable ChannelClass channelClass) {
        mayBeHard = channelClass == null || channelClass == ChannelClass.HRT;
        attach(owner.facade().subscribe(subject(), channelClass, false, this));
    }

    @Override
    public final @Nullable HardInbox hardInbox() {
        return mayBeHard ? owner.hardInbox() : null;
    }

    @Override
    public final void onMessage(BusEvent message) {
        if (interest.matches(message.attributes())) {
            if (!message.fresh()) {
                executor.report(new Fault.Stale(subject(), event(message)));
            }
            accept(message);
        }
    }

    @Override
    public final void onWithdrawn(int publisher) {
        executor.report(new Fault.Withdrawn(subject(), publisher));
    }

    /** One whose events wait in a queue. */
    abstract static class Buffered extends SubscriptionHandle {
        final EventBuffer buffer;

        Buffered(Channels owner, String subject, Interest interest, FaultHandler faults) {
            super(owner, subject, interest, faults);
            this.buffer = new EventBuffer(interest.queue());
        }

        @Override
        void accept(BusEvent message) {
            int dropped = buffer.add(message);
            if (dropped > 0) {
                endpoint().count(Loss.RECEIVE_QUEUE_FULL, dropped);
                onLoss(Loss.RECEIVE_QUEUE_FULL, message.publisher(), dropped);
            }
        }

        @Override
        final void close(boolean giveUp, boolean interrupt) {
            super.close(giveUp, interrupt);
            buffer.close();
        }
    }

    static final class Handled extends Buffered {
        private final EventHandler handler;

        Handled(Channels owner, String subject, Interest interest, EventHandler handler, FaultHandler faults) {
            super(owner, subject, interest, faults);
            this.handler = handler;
        }

        @Override
        void accept(BusEvent message) {
            super.accept(message);
            executor.wake();
        }

        @Override
        SerialHandlerExecutor.@Nullable Task nextTask() {
            BusEvent message = buffer.next();
            return message == null
                    ? null
                    : () -> {
                        if (message.dueNs() != BusEvent.NOT_HARD) {
                            owner.onHardHandler(message.dueNs());
                        }
                        handler.onEvent(event(message));
                    };
        }
    }

    static final class Queued extends Buffered implements EventQueue {
        Queued(Channels owner, String subject, Interest interest, FaultHandler faults) {
            super(owner, subject, interest, faults);
        }

        @Override
        public Optional<Event> poll() {
            return Optional.ofNullable(buffer.poll()).map(this::event);
        }

        @Override
        public Optional<Event> take(Duration timeout) throws InterruptedException {
            return Optional.ofNullable(buffer.take(timeout)).map(this::event);
        }
    }

    static final class Latest extends SubscriptionHandle implements LatestValue {
        private record Delivered(BusEvent message, long atNs) {}

        private final Duration promptness;
        private volatile @Nullable Delivered latest;

        Latest(Channels owner, String subject, Interest interest, Duration promptness, FaultHandler faults) {
            super(owner, subject, interest, faults);
            this.promptness = promptness;
        }

        @Override
        void accept(BusEvent message) {
            latest = new Delivered(message, owner.facade().nowNs());
        }

        @Override
        public Optional<Reading> read() {
            return Optional.ofNullable(latest).map(delivered -> {
                Duration age = Duration.ofNanos(owner.facade().nowNs() - delivered.atNs());
                return new Reading(event(delivered.message()), age, age.compareTo(promptness) < 0);
            });
        }
    }
}
