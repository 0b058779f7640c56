package dev.cantus.api;

import java.time.Duration;
import org.osgi.annotation.versioning.ProviderType;

/**
 * All the events of one subject, from any number of publishers to any number of subscribers, on this node and others.
 * A channel is only a name and holds nothing; its publishers and subscriptions do.
 *
 * <p>Each way to subscribe returns at once. The subject need not have a publisher yet, nor the bus a master. A
 * subscription is refused if the subject turns out to be published in another class.
 */
@ProviderType
public interface EventChannel {
    /** Returns the subject. */
    String subject();

    /** Has a handler called with every event. */
    default Subscription subscribe(EventHandler handler, FaultHandler faults) {
        return subscribe(Interest.all(), handler, faults);
    }

    /** Has a handler called with each event of interest. */
    Subscription subscribe(Interest interest, EventHandler handler, FaultHandler faults);

    /** Collects the events of interest in a queue, for the application to read when it likes. */
    EventQueue subscribeQueued(Interest interest, FaultHandler faults);

    /**
     * Keeps only the latest event of interest.
     *
     * @param promptness for how long after its delivery a reading counts as {@linkplain Reading#prompt() prompt}. Make it a little
     *     more than the longest period that the stream may be changed to.
     */
    LatestValue subscribeLatest(Interest interest, Duration promptness, FaultHandler faults);
}
