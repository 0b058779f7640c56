package dev.cantus.api;

import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A subject whose events are records. The components of the record are its fields: booleans, integers, floats and enums, each with an
 * optional {@link Field}. They follow each other with no gaps, big-endian, so raw bytes still work on the same subject.
 *
 * <p>A publisher's fields are announced with it, and any gateway can then show its values. A publisher or subscriber whose fields
 * disagree with those that are published is refused. Fields that only one of them has appended are no disagreement, as long as the
 * events are large enough. A field that the publisher lacks has zero bits.
 *
 * <p>The terms that a publisher announces choose its class. Its size comes from the record, whatever size the terms have.
 *
 * @param <T> the record
 * @since 1.1
 */
@ProviderType
public interface TypedChannel<T extends Record> {

    /** Returns the subject. */
    String subject();

    /** Returns this channel with events that are larger than the record, which leaves room for fields that a later version appends. */
    TypedChannel<T> bytes(int bytes);

    /** Asks for a {@linkplain HardRealTimeChannel#announce(Periodic, FaultHandler) periodic stream}. */
    TypedPublisher.OfPeriodic<T> announce(Periodic terms, FaultHandler faults);

    /** Asks for a {@linkplain HardRealTimeChannel#announce(Sporadic, FaultHandler) sporadic stream}. */
    TypedPublisher.OfSporadic<T> announce(Sporadic terms, FaultHandler faults);

    /** Starts to publish on a {@linkplain SoftRealTimeChannel soft channel}. */
    TypedPublisher<T> announce(Soft terms, FaultHandler faults);

    /** Starts to publish on a {@linkplain NonRealTimeChannel non real-time channel}, for a record that is larger than a frame. */
    TypedPublisher<T> announce(Bulk terms, FaultHandler faults);

    /** Has a handler called with every value, in whichever class it is published. */
    default Subscription subscribe(Consumer<? super T> handler, FaultHandler faults) {
        return events().subscribe(event -> handler.accept(valueOf(event)), faults);
    }

    /** Returns the channel's events, for a queue, a latest value, or an event's age and freshness. Its subscriptions check the fields too. */
    EventChannel events();

    /**
     * Returns the record that an event holds.
     *
     * @throws IllegalArgumentException if its fields disagree, or it has a value that the record cannot hold
     */
    T valueOf(Event event);
}
