package dev.cantus.mqtt;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Outcome;
import dev.cantus.api.devices.Devices;
import dev.cantus.management.Bridge;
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
    private final Counts counts;
    private final Backlog backlog;
    private final Map<String, RateLimit> limits = new LinkedHashMap<>();
    private final Map<Object, Crossing> crossings = new ConcurrentHashMap<>();
    private final Connection connection;
    private volatile boolean closed;

    RunningBridge(String name, BridgeSettings settings) {
        this.name = name;
        this.settings = settings;
        this.counts = new Counts(name);
        this.backlog = new Backlog(settings.backlog(), counts);
        Stream.concat(
                        settings.down().stream().map(down -> settings.topics().raw(down.subject())),
                        settings.downSignals().stream().map(settings.topics()::signals))
                .forEach(topic -> limits.put(topic, new RateLimit(settings.downRate(), System.nanoTime())));
        this.connection = new Connection(name, settings, backlog, counts, List.copyOf(limits.keySet()), this::comeDown);
        CompletableFuture.delayedExecutor(START_UP_S, TimeUnit.SECONDS).execute(this::warnOfWhatIsLacking);
    }

    /** Takes up one of its bus's services. */
    void attach(Object service) {
        crossings.put(
                service,
                service instanceof Devices devices
                        ? new SignalCrossing(devices, settings, backlog, counts)
                        : new RawCrossing((EventChannels) service, name, settings, backlog, counts));
    }

    void detach(Object service) {
        Optional.ofNullable(crossings.remove(service)).ifPresent(Crossing::close);
    }

    @Override
    public Standing standing() {
        return new Standing(
                name,
                settings.bus(),
                connection.problem(),
                counts.up.sum(),
                counts.down.sum(),
                backlog.size(),
                counts.drops());
    }

    @Override
    public void close() {
        List.copyOf(crossings.keySet()).forEach(this::detach);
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
        if (!closed && crossings.isEmpty()) {
            LOG.warn("The bridge {} carries nothing, since this gateway has no bus {}", name, settings.bus());
        } else if (!closed && wantsSignals && crossings.values().stream().noneMatch(SignalCrossing.class::isInstance)) {
            LOG.warn("The bridge {} carries no signals, since {} has no devices", name, settings.bus());
        }
    }

    private synchronized void comeDown(Letter letter) {
        RateLimit limit = limits.get(letter.topic);
        if (limit == null) {
            counts.drop(Drop.MALFORMED, 1, "a topic that is not listed");
        } else if (letter.isExpired(System.nanoTime())) {
            counts.drop(Drop.EXPIRED, 1, letter.topic);
        } else if (!limit.allows(System.nanoTime())) {
            counts.drop(Drop.TOO_FAST, 1, letter.topic);
        } else {
            try {
                send(letter);
            } catch (IllegalArgumentException e) {
                counts.drop(Drop.MALFORMED, 1, letter.topic + ": " + e.getMessage());
            }
        }
    }

    private void send(Letter letter) {
        Outcome outcome = crossings.values().stream()
                .flatMap(crossing -> Stream.ofNullable(crossing.outletOf(letter.topic)))
                .findFirst()
                .map(outlet -> outlet.send(letter))
                .orElse(Outcome.NOT_READY);
        if (outcome.taken()) {
            counts.down.increment();
        } else {
            counts.drop(Drop.NOT_SENT, 1, letter.topic + ": " + outcome);
        }
    }
}
