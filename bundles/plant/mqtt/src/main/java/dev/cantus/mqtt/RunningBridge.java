package dev.cantus.mqtt;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Outcome;
import dev.cantus.api.devices.Devices;
import dev.cantus.management.Bridge;
import dev.cantus.mqtt.broker.BridgedEvent;
import dev.cantus.node.spi.BusNode;
import dev.cantus.support.text.Wording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A bridge at work. It keeps its broker and its backlog while the bus's services come and go. */
final class RunningBridge implements Bridge, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunningBridge.class);
    private static final long START_UP_S = 10;

    final BridgeSettings settings;

    private final String name;
    private final BridgeCounters counts;
    private final Backlog backlog;
    private final Map<String, RateLimit> limits = new LinkedHashMap<>();
    private final Map<Object, Forwarder> forwarders = new ConcurrentHashMap<>();
    private final BrokerConnection connection;
    private volatile boolean closed;

    RunningBridge(String name, BridgeSettings settings) {
        this.name = name;
        this.settings = settings;
        this.counts = new BridgeCounters(name);
        this.backlog = new Backlog(settings.backlog(), counts);
        Stream.of(
                        settings.down().stream().map(down -> settings.topics().raw(down.subject())),
                        settings.downValues().stream().map(settings.topics()::values),
                        settings.downSignals().stream().map(settings.topics()::signals))
                .flatMap(topics -> topics)
                .forEach(topic -> limits.put(topic, new RateLimit(settings.downRate(), System.nanoTime())));
        this.connection =
                new BrokerConnection(name, settings, backlog, counts, List.copyOf(limits.keySet()), this::comeDown);
        CompletableFuture.delayedExecutor(START_UP_S, TimeUnit.SECONDS).execute(this::warnOfWhatIsLacking);
    }

    /** Takes up one of its bus's services. */
    void attach(Object service) {
        if (service instanceof Devices devices) {
            forwarders.put(service, new SignalForwarder(devices, settings, backlog, counts));
        } else if (service instanceof EventChannels channels) {
            forwarders.put(service, new SubjectForwarder(channels, name, settings, backlog, counts));
        } else if (!settings.downValues().isEmpty()) {
            forwarders.put(
                    service, new DownValuesForwarder(((BusNode) service).facade(), name, settings, backlog, counts));
        }
    }

    void detach(Object service) {
        Optional.ofNullable(forwarders.remove(service)).ifPresent(Forwarder::close);
    }

    @Override
    public Status status() {
        return new Status(
                name,
                settings.bus(),
                connection.problem(),
                connection.refusedTopics(),
                forwarders.values().stream()
                        .flatMap(forwarder -> forwarder instanceof SignalForwarder signals
                                ? signals.unknown().stream()
                                : Stream.empty())
                        .toList(),
                counts.up.sum(),
                counts.down.sum(),
                backlog.size(),
                counts.drops());
    }

    @Override
    public void close() {
        List.copyOf(forwarders.keySet()).forEach(this::detach);
        connection.close();
        closed = true;
        if (backlog.size() > 0) {
            LOG.warn("The bridge {} stops, and drops the {} that waited", name, Wording.count(backlog.size(), "event"));
        }
    }

    /** Bundles start in any order, so a service counts as lacking only after a while. */
    private void warnOfWhatIsLacking() {
        boolean wantsSignals =
                !settings.upSignals().isEmpty() || !settings.downSignals().isEmpty();
        if (!closed && forwarders.isEmpty()) {
            LOG.warn("The bridge {} carries nothing, since this gateway has no bus {}", name, settings.bus());
        } else if (!closed
                && wantsSignals
                && forwarders.values().stream().noneMatch(SignalForwarder.class::isInstance)) {
            LOG.warn("The bridge {} carries no signals, since {} has no devices", name, settings.bus());
        }
    }

    private synchronized void comeDown(BridgedEvent bridged) {
        RateLimit limit = limits.get(bridged.topic);
        if (limit == null) {
            counts.drop(DropCause.MALFORMED, 1, "a topic that is not listed");
        } else if (bridged.isExpired(System.nanoTime())) {
            counts.drop(DropCause.EXPIRED, 1, bridged.topic);
        } else if (!limit.allows(System.nanoTime())) {
            counts.drop(DropCause.TOO_FAST, 1, bridged.topic);
        } else {
            try {
                send(bridged);
            } catch (IllegalArgumentException e) {
                counts.drop(DropCause.MALFORMED, 1, bridged.topic + ": " + e.getMessage());
            }
        }
    }

    private void send(BridgedEvent bridged) {
        Outcome outcome = forwarders.values().stream()
                .flatMap(forwarder -> Stream.ofNullable(forwarder.outletOf(bridged.topic)))
                .findFirst()
                .map(outlet -> outlet.send(bridged))
                .orElse(Outcome.NOT_READY);
        if (outcome.taken()) {
            counts.down.increment();
        } else {
            counts.drop(DropCause.NOT_SENT, 1, bridged.topic + ": " + outcome);
        }
    }
}
