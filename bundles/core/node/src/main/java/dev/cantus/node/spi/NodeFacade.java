package dev.cantus.node.spi;

import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.directory.SubjectPattern;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.metrics.Histogram;
import dev.cantus.support.metrics.HostLateness;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A node as other threads use it. Nothing here blocks: commands reach the bus thread through a queue. */
public interface NodeFacade {
    /** A bus counts as silent after so many cycles with no trigger, and at least a quarter of a second. */
    int SILENT_CYCLES = 4;

    /** The most events that wait to be sent on one publisher. */
    int MAX_QUEUE_EVENTS = 4096;

    /** A copy of the directory that keeps itself up to date, at some cost in control frames, until it is closed. */
    interface DirectoryView extends AutoCloseable {
        Directory current();

        @Override
        void close();
    }

    String name();

    long nowNs();

    Membership membership();

    /** Returns the number of the last cycle whose trigger came, or -1. */
    long cycle();

    /** Returns when the last trigger came. */
    long triggerNs();

    /** Returns how many triggers have come, or with no master how many rounds have begun. */
    long cyclesSeen();

    /** Returns how long the node's events of a class have taken to be sent. */
    Histogram latencies(ChannelClass channelClass);

    LossCounters losses();

    /** Returns how late the handlers of hard events and releases have started. */
    HostLateness handlerLateness();

    NodeHealth health();

    /** Returns the open endpoints. */
    List<Endpoint> endpoints();

    /**
     * Announces a periodic stream.
     *
     * @param freshForNs the refreshness window, or 0 for a value to be fresh the first time that it is sent
     */
    PeriodicSender produce(
            String subject, Terms.Periodic terms, Contexts contexts, long freshForNs, EndpointListener listener);

    /** Announces a sporadic, soft or bulk stream, of which so many events may wait. */
    QueuedSender announce(String subject, Terms terms, Contexts contexts, int capacity, EndpointListener listener);

    /**
     * Subscribes to a subject.
     *
     * @param expected the class that the subject must have, or null for any
     * @param onArrival whether periodic events are wanted as they arrive, and not at their deadline
     */
    default Endpoint subscribe(
            String subject, @Nullable ChannelClass expected, boolean onArrival, EndpointListener listener) {
        return subscribe(subject, expected, null, onArrival, listener);
    }

    /** As above. With a layout, it is refused if the subject is published with one that disagrees. */
    Endpoint subscribe(
            String subject,
            @Nullable ChannelClass expected,
            @Nullable PayloadLayout layout,
            boolean onArrival,
            EndpointListener listener);

    /**
     * Subscribes to every subject that matches a pattern, now or later.
     *
     * @param listener hears the status, and the events that stay in this gateway
     * @param listeners makes the listener of each subject, on the bus thread
     */
    Endpoint subscribeMatching(
            SubjectPattern pattern, EndpointListener listener, Function<String, EndpointListener> listeners);

    /** Starts to read the directory, as far as it is about the subjects that start with a prefix. */
    DirectoryView readDirectory(String prefix);

    /** Runs something brief on the delivery thread after a time by the node's clock, and returns what cancels that. */
    Runnable after(long delayNs, Runnable action);

    /**
     * Asks the master for something on an operator's behalf, and answers on the delivery thread. Cancelling the answer drops a request that has not been sent.
     */
    CompletableFuture<Answer> ask(Request request);

    /** Hands an event to this node's subscribers of its subject and class, on the calling thread. */
    void deliverLocally(BusEvent event, ChannelClass channelClass);

    /** Makes these, and no others, the subjects of plain devices. Subscriptions follow by themselves. */
    void setDeviceSubjects(List<DeviceSubject> subjects);

    /** Gives the subscribers of a device's subject a whole message. */
    void deliverDeviceMessage(BusEvent message);

    /** Returns the subjects of plain devices, by identifier. */
    List<DeviceSubject.Activity> deviceSubjects();

    /** Runs something brief on the bus thread. */
    void execute(Consumer<Node> command);

    /** Returns whether cycles or rounds are going by. */
    default boolean isBusRunning() {
        BusParameters parameters = membership().bus();
        return parameters != null
                && cycle() >= 0
                && nowNs() - triggerNs() < Math.max(SILENT_CYCLES * parameters.cycleNs(), 250_000_000);
    }
}
