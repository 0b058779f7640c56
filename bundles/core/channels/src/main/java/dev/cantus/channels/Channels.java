package dev.cantus.channels;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannel;
import dev.cantus.api.EventChannels;
import dev.cantus.api.HardRealTimeChannel;
import dev.cantus.api.NonRealTimeChannel;
import dev.cantus.api.RequestChannel;
import dev.cantus.api.SoftRealTimeChannel;
import dev.cantus.api.TypedChannel;
import dev.cantus.channels.calls.CallChannel;
import dev.cantus.channels.calls.Callers;
import dev.cantus.channels.records.PayloadCodec;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.supervision.BundleState;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One application's channels on one node. Closing it closes all that the application opened. */
public final class Channels implements EventChannels {
    private final NodeFacade facade;
    private final Executor handlers;
    private final Supplier<@Nullable HardInbox> hardInbox;
    private final Predicate<Sender> keepsReservation;
    private final StartingStreams starting;
    private final Callers callers;
    private final Set<OwnedHandle> open = new HashSet<>();
    private boolean closed;

    /** The executor runs the application's handlers, and must have a thread for each that is running. */
    public Channels(NodeFacade facade, Executor handlers) {
        this(facade, handlers, () -> null, sender -> false);
    }

    /** Each publisher that closes is offered to {@code keepsReservation}, which says whether that stays with the master. */
    public Channels(NodeFacade facade, ApplicationThreads threads, Predicate<Sender> keepsReservation) {
        this(facade, threads, threads::inbox, keepsReservation);
    }

    private Channels(
            NodeFacade facade,
            Executor handlers,
            Supplier<@Nullable HardInbox> hardInbox,
            Predicate<Sender> keepsReservation) {
        this.hardInbox = hardInbox;
        this.keepsReservation = keepsReservation;
        this.starting = new StartingStreams(facade);
        this.callers = new Callers(facade, handlers);
        this.facade = facade;
        this.handlers = handlers;
    }

    @Override
    public HardRealTimeChannel hardRealTime(String subject) {
        return new Channel.OfHard(this, subject);
    }

    @Override
    public SoftRealTimeChannel softRealTime(String subject) {
        return new Channel.OfSoft(this, subject);
    }

    @Override
    public NonRealTimeChannel nonRealTime(String subject) {
        return new Channel.OfBulk(this, subject);
    }

    @Override
    public EventChannel any(String subject) {
        return new Channel(this, subject);
    }

    @Override
    public <T extends Record> TypedChannel<T> typed(String subject, Class<T> type) {
        return RecordChannel.of(this, subject, type);
    }

    @Override
    public <Q, R> RequestChannel<Q, R> requests(String subject, Class<Q> request, Class<R> reply) {
        return new CallChannel<>(
                this, callers, new CallSubjects(subject), PayloadCodec.of(request), PayloadCodec.of(reply));
    }

    @Override
    public EventChannel matching(String pattern) {
        return new Channel.OfPattern(this, pattern);
    }

    /** Returns the fields of an event that any of these channels has delivered, if its publisher has announced them. */
    public static Optional<PayloadLayout> layoutOf(Event event) {
        return ((DeliveredEvent) event).layout();
    }

    /**
     * Closes every handle, and interrupts the handlers that are running.
     *
     * @param giveUp false to leave the reservations with the master, for an application that will be back
     */
    public void close(boolean giveUp) {
        List<OwnedHandle> handles;
        synchronized (this) {
            closed = true;
            handles = List.copyOf(open);
        }
        handles.forEach(handle -> handle.abandon(giveUp));
        callers.close();
    }

    /** Returns whether the hard streams that the application announced as it started are admitted, and get their values. */
    public synchronized BundleState state() {
        return BundleState.worstOf(Stream.concat(
                Stream.of(starting.state()),
                open.stream()
                        .flatMap(handle -> handle instanceof BusPublisher.OfPeriodic publisher
                                ? Stream.of(publisher.actionState())
                                : Stream.empty())));
    }

    /** Returns the subjects that the application publishes on the bus. */
    public synchronized Set<String> published() {
        return open.stream()
                .flatMap(handle ->
                        handle instanceof BusPublisher<?> publisher ? Stream.of(publisher.subject()) : Stream.empty())
                .collect(Collectors.toSet());
    }

    boolean keepsReservation(Endpoint endpoint) {
        return endpoint instanceof Sender sender && keepsReservation.test(sender);
    }

    StartingStreams starting() {
        return starting;
    }

    NodeFacade facade() {
        return facade;
    }

    @Nullable
    HardInbox hardInbox() {
        return hardInbox.get();
    }

    /** The handler of a hard event or a release, which was due at this time, starts now. */
    void onHardHandler(long dueNs) {
        BusParameters bus = facade.membership().bus();
        if (bus != null) {
            facade.handlerLateness().record(Math.max(0, facade.nowNs() - dueNs), bus.hostLatencyNs());
        }
    }

    Executor handlers() {
        return handlers;
    }

    <H extends OwnedHandle> H keep(H handle) {
        synchronized (this) {
            if (!closed) {
                open.add(handle);
                return handle;
            }
        }
        handle.close();
        return handle;
    }

    synchronized void forget(OwnedHandle handle) {
        open.remove(handle);
    }
}
