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
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.directory.SubjectPattern;
import dev.cantus.protocol.layout.PayloadLayout;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A subscription: filters a subject's events, for a handler, a queue or a latest value. */
abstract class SubscriptionHandle extends BaseHandle<Endpoint> implements Subscription {
    private final Interest interest;
    private boolean mayBeHard;
    private volatile Predicate<String> isOwnSubject;

    SubscriptionHandle(Channels owner, String subject, Interest interest, FaultHandler faults) {
        super(owner, subject, faults);
        this.interest = requireNonNull(interest);
        this.isOwnSubject = subject::equals;
    }

    abstract void accept(BusEvent message);

    /** Subscribes, to a subject of this class or with null of any. */
    final void subscribe(@Nullable ChannelClass channelClass, @Nullable PayloadLayout layout) {
        mayBeHard = channelClass == null || channelClass == ChannelClass.HRT;
        attach(owner.facade().subscribe(subject(), channelClass, layout, false, this));
    }

    /** Subscribes to the subjects that its own, as a pattern, matches. */
    final void subscribeMatching() {
        SubjectPattern pattern = new SubjectPattern(subject());
        isOwnSubject = pattern::matches;
        attach(owner.facade().subscribeMatching(pattern, this, Matched::new));
    }

    @Override
    public final boolean isPublished() {
        return endpoint().status().stream() != null
                || (state() != State.CLOSED
                        && owner.facade().deviceSubjects().stream()
                                .map(device -> device.subject().subject())
                                .anyMatch(isOwnSubject));
    }

    @Override
    public final @Nullable HardInbox hardInbox() {
        return mayBeHard ? owner.hardInbox() : null;
    }

    @Override
    public final void onMessage(BusEvent message) {
        if (interest.matches(message.attributes())) {
            if (!message.fresh()) {
                executor.report(new Fault.Stale(message.subject(), event(message)));
            }
            accept(message);
        }
    }

    @Override
    public final void onWithdrawn(int publisher) {
        executor.report(new Fault.Withdrawn(subject(), publisher));
    }

    /** Hears one subject of a pattern, so that each fault names that. */
    private final class Matched implements EndpointListener {
        private final String matched;

        Matched(String matched) {
            this.matched = matched;
        }

        @Override
        public void onStatus(EndpointStatus status) {
            if (status.state() == EndpointStatus.State.WAITING) {
                executor.report(new Fault.Suspended(matched, status.reason()));
            }
        }

        @Override
        public void onMessage(BusEvent message) {
            SubscriptionHandle.this.onMessage(message);
        }

        @Override
        public void onLoss(Loss loss, int publisher, long count) {
            report(matched, loss, publisher, count);
        }

        @Override
        public void onWithdrawn(int publisher) {
            executor.report(new Fault.Withdrawn(matched, publisher));
        }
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
