package dev.cantus.node.core;

import dev.cantus.node.ams.Ams;
import dev.cantus.node.ams.AmsSender;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.delivery.Alarms;
import dev.cantus.node.delivery.CommandQueue;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.delivery.Receiver;
import dev.cantus.node.directory.DirectoryReaders;
import dev.cantus.node.sms.Sms;
import dev.cantus.node.sms.SmsSender;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.NodeHealth;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.SubjectPattern;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.metrics.Histogram;
import dev.cantus.support.metrics.HostLateness;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes a node's endpoints, and passes the calls of other threads on to its parts. */
final class ThreadSafeFacade implements NodeFacade {
    private final Node node;
    private final NodeState state;
    private final NodeHealth health;
    private final CommandQueue commands;
    private final EndpointRegistry registry;
    private final RequestQueue requests;
    private final SenderTable senders;
    private final SubscriptionTable subscriptions;
    private final DirectoryReaders directory;
    private final Alarms alarms;
    private final Sms sms;
    private final Ams ams;
    private final HostLateness handlerLateness = new HostLateness();

    ThreadSafeFacade(
            Node node,
            NodeState state,
            NodeHealth health,
            CommandQueue commands,
            EndpointRegistry registry,
            RequestQueue requests,
            SenderTable senders,
            SubscriptionTable subscriptions,
            DirectoryReaders directory,
            Alarms alarms,
            Sms sms,
            Ams ams) {
        this.node = node;
        this.state = state;
        this.health = health;
        this.commands = commands;
        this.registry = registry;
        this.requests = requests;
        this.senders = senders;
        this.subscriptions = subscriptions;
        this.directory = directory;
        this.alarms = alarms;
        this.sms = sms;
        this.ams = ams;
    }

    @Override
    public String name() {
        return state.name();
    }

    @Override
    public long nowNs() {
        return state.nowNs();
    }

    @Override
    public Membership membership() {
        return state.membership();
    }

    @Override
    public long cycle() {
        return state.cycle();
    }

    @Override
    public long triggerNs() {
        return state.triggerNs();
    }

    @Override
    public long cyclesSeen() {
        return state.cyclesSeen();
    }

    @Override
    public Histogram latencies(ChannelClass channelClass) {
        return state.latencies(channelClass);
    }

    @Override
    public LossCounters losses() {
        return state.losses();
    }

    @Override
    public HostLateness handlerLateness() {
        return handlerLateness;
    }

    @Override
    public NodeHealth health() {
        return health;
    }

    @Override
    public List<Endpoint> endpoints() {
        return registry.all();
    }

    @Override
    public PeriodicSender produce(
            String subject, Terms.Periodic terms, Contexts contexts, long freshForNs, EndpointListener listener) {
        return registry.open(
                new SmsSender(registry, senders, sms, ams, subject, terms, contexts, freshForNs, listener));
    }

    @Override
    public QueuedSender announce(
            String subject, Terms terms, Contexts contexts, int capacity, EndpointListener listener) {
        if (capacity < 1 || capacity > MAX_QUEUE_EVENTS) {
            throw new IllegalArgumentException("a publisher's queue holds from 1 to " + MAX_QUEUE_EVENTS + " events");
        }
        return registry.open(new AmsSender(registry, senders, ams, subject, terms, contexts, capacity, listener));
    }

    @Override
    public Endpoint subscribe(
            String subject,
            @Nullable ChannelClass expected,
            @Nullable PayloadLayout layout,
            boolean onArrival,
            EndpointListener listener) {
        return registry.open(new Receiver(registry, subscriptions, subject, expected, layout, onArrival, listener));
    }

    @Override
    public Endpoint subscribeMatching(
            SubjectPattern pattern, EndpointListener listener, Function<String, EndpointListener> listeners) {
        return directory.subscribe(pattern, listener, listeners);
    }

    @Override
    public DirectoryView readDirectory(String prefix) {
        return directory.view(prefix);
    }

    @Override
    public Runnable after(long delayNs, Runnable action) {
        return alarms.at(nowNs() + delayNs, action);
    }

    @Override
    public void deliverLocally(BusEvent event, ChannelClass channelClass) {
        registry.localRoutes().deliver(event, channelClass);
    }

    @Override
    public CompletableFuture<Answer> ask(Request request) {
        return requests.ask(() -> request, () -> {});
    }

    @Override
    public void setDeviceSubjects(List<DeviceSubject> subjects) {
        List<DeviceSubject> all = List.copyOf(subjects);
        commands.execute(() -> {
            subscriptions.devices().set(all, state.nowNs());
            directory.onDeviceSubjects();
            state.refilter();
        });
    }

    @Override
    public void deliverDeviceMessage(BusEvent message) {
        commands.execute(() -> subscriptions.devices().onMessage(message));
    }

    @Override
    public List<DeviceSubject.Activity> deviceSubjects() {
        return subscriptions.devices().all();
    }

    @Override
    public void execute(Consumer<Node> command) {
        commands.execute(() -> command.accept(node));
    }
}
