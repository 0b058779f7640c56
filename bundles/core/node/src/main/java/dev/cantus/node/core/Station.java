package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.support.metrics.Histogram;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jctools.queues.MpscChunkedArrayQueue;
import org.jspecify.annotations.Nullable;

/** The face that a node shows to other threads. Nothing here blocks: commands reach the bus thread through a queue. */
public final class Station {
    /** The most publishers and subscribers on one node. */
    public static final int MAX_ENDPOINTS = 40_000;

    /** The most events that wait to be sent, on one publisher and on one node. */
    public static final int MAX_QUEUE_EVENTS = 4096;

    private static final int MAX_PARCELS = 32_768;

    /** Room for every parcel and two commands for each endpoint, so that only other commands can be turned away. */
    private static final int MAX_COMMANDS = 1 << 17;

    private static final int MAX_OTHER_COMMANDS = MAX_COMMANDS - MAX_PARCELS - 2 * MAX_ENDPOINTS;
    private static final int MAX_INQUIRIES = 256;
    private static final int COMMANDS_PER_PASS = 256;

    private final Node node;
    private final Courier courier;
    private final LongSupplier time;
    private final Runnable wakeUp;
    private final MpscChunkedArrayQueue<Runnable> commands = new MpscChunkedArrayQueue<>(256, MAX_COMMANDS);
    private final Set<Endpoint> endpoints = ConcurrentHashMap.newKeySet();
    private final Quota endpointQuota = new Quota(MAX_ENDPOINTS);
    private final Quota parcelQuota = new Quota(MAX_PARCELS);
    private final Quota commandQuota = new Quota(MAX_OTHER_COMMANDS);
    private final Quota inquiryQuota = new Quota(MAX_INQUIRIES);
    private final Losses losses = new Losses();
    private final LocalRoutes localRoutes = new LocalRoutes();
    private final Oversight oversight;
    private final AtomicLong cycle = new AtomicLong(-1);
    private final AtomicLong cyclesSeen = new AtomicLong();
    private final Map<ChannelClass, Histogram> latencies = new EnumMap<>(ChannelClass.class);
    private final AtomicLong triggerNs = new AtomicLong();
    private volatile Membership membership = new Membership(Node.NO_NUMBER, null, "");
    private volatile List<PinnedSubject> pinned = List.of();
    private long arrivals;

    Station(Node node, Courier courier, LongSupplier time, Runnable wakeUp) {
        this.node = node;
        this.courier = courier;
        this.time = time;
        this.wakeUp = wakeUp;
        this.oversight = new Oversight(node);
        Stream.of(ChannelClass.values()).forEach(channelClass -> latencies.put(channelClass, new Histogram()));
    }

    public String name() {
        return node.name();
    }

    public long nowNs() {
        return time.getAsLong();
    }

    public Membership membership() {
        return membership;
    }

    /** Returns the number of the last cycle whose trigger came, or -1. */
    public long cycle() {
        return cycle.get();
    }

    /** Returns when the last trigger came. */
    public long triggerNs() {
        return triggerNs.get();
    }

    /** Returns how many triggers have come, or with no master how many rounds have begun. */
    public long cyclesSeen() {
        return cyclesSeen.get();
    }

    /** Returns how long the node's events of a class have taken to be sent. */
    public Histogram latencies(ChannelClass channelClass) {
        return requireNonNull(latencies.get(channelClass));
    }

    public Losses losses() {
        return losses;
    }

    public LocalRoutes localRoutes() {
        return localRoutes;
    }

    public Oversight oversight() {
        return oversight;
    }

    /** Returns the open endpoints. */
    public List<Endpoint> endpoints() {
        return List.copyOf(endpoints);
    }

    /**
     * Announces a periodic stream.
     *
     * @param freshForNs the refreshness window, or 0 for a value to be fresh the first time that it is sent
     */
    public PeriodicSender produce(
            String subject, Terms.Periodic terms, Contexts contexts, long freshForNs, EndpointListener listener) {
        return open(new PeriodicSender(node, subject, terms, contexts, freshForNs, listener));
    }

    /** Announces a sporadic, soft or bulk stream, of which so many events may wait. */
    public QueuedSender announce(
            String subject, Terms terms, Contexts contexts, int capacity, EndpointListener listener) {
        if (capacity < 1 || capacity > MAX_QUEUE_EVENTS) {
            throw new IllegalArgumentException("a publisher's queue holds from 1 to " + MAX_QUEUE_EVENTS + " events");
        }
        return open(new QueuedSender(node, subject, terms, contexts, capacity, listener));
    }

    /**
     * Subscribes to a subject.
     *
     * @param expected the class that the subject must have, or null for any
     * @param onArrival whether periodic events are wanted as they arrive, and not at their deadline
     */
    public Receiver subscribe(
            String subject, @Nullable ChannelClass expected, boolean onArrival, EndpointListener listener) {
        Receiver receiver = open(new Receiver(node, subject, expected, onArrival, listener));
        localRoutes.add(receiver);
        return receiver;
    }

    /**
     * Asks the master for something on an operator's behalf, and answers, on the courier's thread, with nothing or with
     * why not. Cancelling the answer drops a request that has not been sent.
     */
    public CompletableFuture<Optional<String>> ask(Request request) {
        return inquire(new Inquiry(this, () -> request));
    }

    /** Makes these, and no others, the subjects of plain devices. Subscriptions follow by themselves. */
    public void pin(List<Pin> pins) {
        List<Pin> all = List.copyOf(pins);
        execute(self -> self.pin(all));
    }

    /** Returns the subjects of plain devices, by identifier. */
    public List<PinnedSubject> pinned() {
        return pinned;
    }

    /** Runs something brief on the bus thread. */
    public void execute(Consumer<Node> command) {
        if (!commandQuota.take()) {
            throw new IllegalStateException("the bus thread is not taking commands");
        }
        enqueue(() -> {
            commandQuota.giveBack();
            command.accept(node);
        });
    }

    CompletableFuture<Optional<String>> inquire(Inquiry inquiry) {
        if (!inquiryQuota.take()) {
            return CompletableFuture.completedFuture(
                    Optional.of(MAX_INQUIRIES + " requests are already waiting for the master"));
        }
        execute(self -> self.binder().run(inquiry));
        return inquiry.refusal;
    }

    void inquiryFinished() {
        inquiryQuota.giveBack();
    }

    Courier courier() {
        return courier;
    }

    void setMembership(Membership membership) {
        this.membership = membership;
    }

    void setPinned(List<PinnedSubject> pinned) {
        this.pinned = pinned;
    }

    void onTrigger(long number, long endNs) {
        triggerNs.lazySet(endNs);
        cycle.lazySet(number);
        cyclesSeen.lazySet(cyclesSeen.get() + 1);
    }

    boolean reserveParcel() {
        return parcelQuota.take();
    }

    void submit(Parcel parcel) {
        enqueue(parcel);
    }

    void parcelFinished() {
        parcelQuota.giveBack();
    }

    /** On the bus thread: numbers the events in the order in which they were published. */
    long nextArrival() {
        return arrivals++;
    }

    void retire(Endpoint endpoint, boolean giveUp) {
        endpoints.remove(endpoint);
        if (endpoint instanceof Receiver receiver) {
            localRoutes.remove(receiver);
        }
        enqueue(() -> {
            endpoint.detach(giveUp);
            endpointQuota.giveBack();
        });
    }

    /** On the bus thread: runs a bounded number of commands, and returns whether more are waiting. */
    boolean runCommands() {
        for (int i = 0; i < COMMANDS_PER_PASS; i++) {
            // A plain poll would spin for a publisher that was preempted in its offer. That one's wake-up is yet to
            // come.
            Runnable command = commands.relaxedPoll();
            if (command == null) {
                return false;
            }
            command.run();
        }
        return true;
    }

    private <T extends Endpoint> T open(T endpoint) {
        if (!endpointQuota.take()) {
            throw new IllegalStateException("a node has at most " + MAX_ENDPOINTS + " publishers and subscribers");
        }
        enqueue(endpoint::attach);
        endpoints.add(endpoint);
        return endpoint;
    }

    private void enqueue(Runnable command) {
        commands.add(command);
        wakeUp.run();
    }

    private static final class Quota {
        private final AtomicInteger left;

        Quota(int limit) {
            left = new AtomicInteger(limit);
        }

        boolean take() {
            return left.getAndUpdate(count -> Math.max(0, count - 1)) > 0;
        }

        void giveBack() {
            left.incrementAndGet();
        }
    }
}
