package dev.cantus.metrics;

import dev.cantus.http.Route;
import dev.cantus.management.Bridge;
import dev.cantus.management.BusStatus;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.Problems;
import dev.cantus.management.view.BusMonitor;
import dev.cantus.management.view.BusMonitors;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.supervision.Problem;
import dev.cantus.support.metrics.HostLateness;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Serves {@code /metrics}. Everything is read at the scrape, from counters that the gateway keeps anyway. */
@Component
public final class Metrics implements Route {
    /** So many of the gateway's own streams get series of their own. */
    private static final int MAX_STREAMS = 1000;

    private final Management management;
    private final BusMonitors monitors;
    private final Problems problems;

    @Activate
    public Metrics(@Reference Management management, @Reference BusMonitors monitors, @Reference Problems problems) {
        this.problems = problems;
        this.management = management;
        this.monitors = monitors;
    }

    @Override
    public List<String> methods(String path) {
        return path.equals("/metrics") ? List.of("GET") : List.of();
    }

    @Override
    public Reply serve(Call call) {
        Scrape scrape = new Scrape();
        addProblems(scrape, problems.list());
        for (ManagedBus bus : management.buses()) {
            Labels labels = Labels.of("bus", bus.name());
            addBus(scrape, bus, labels);
            addLosses(scrape, bus, labels);
            addStreams(scrape, bus, labels);
            bus.bridges().forEach(bridge -> addBridge(scrape, bridge, labels.add("bridge", bridge.name())));
        }
        return new Reply(200, "text/plain; version=0.0.4", scrape.text());
    }

    private static void addProblems(Scrape scrape, List<Problem> all) {
        scrape.gauge(
                "healthy",
                "Whether the gateway can do its job, as /health says.",
                Labels.EMPTY,
                all.stream().anyMatch(Problem::isDown) ? 0 : 1);
        all.stream()
                .collect(Collectors.groupingBy(
                        problem -> Labels.of("severity", problem.severity().label(), "source", problem.source()),
                        Collectors.counting()))
                .forEach((labels, count) ->
                        scrape.gauge("problems", "The problems that the status lists.", labels, count.doubleValue()));
    }

    private void addBus(Scrape scrape, ManagedBus bus, Labels labels) {
        BusStatus status = bus.status();
        BusMonitor monitor = monitors.of(bus);
        scrape.gauge("up", "Whether the bus runs, with this gateway on it.", labels, status.isWell() ? 1 : 0);
        scrape.counter("cycles", "Cycles or rounds that this gateway has seen begin.", labels, (double)
                bus.facade().cyclesSeen());
        scrape.counter("frames", "Frames on the bus.", labels, (double) monitor.frames());
        scrape.counter("busy_seconds", "Time in which the bus carried frames.", labels, monitor.busyNs() / 1e9);
        status.spareShare()
                .ifPresent(share -> scrape.gauge(
                        "spare_hard_capacity_ratio",
                        "The share of the time for hard streams that is not taken.",
                        labels,
                        share));
        status.overview()
                .ifPresent(tables ->
                        scrape.gauge("leader", "Whether this gateway's master leads.", labels, status.leads() ? 1 : 0));
        status.lostCycles()
                .ifPresent(lost -> scrape.counter(
                        "lost_cycles", "Cycles for which this master sent no trigger.", labels, (double) lost));
        HostLateness host = bus.node().lateness();
        scrape.histogram("wake_up_lateness_seconds", "How late the bus thread woke.", labels, host.histogram());
        scrape.counter(
                "late_wake_ups", "Wake-ups that were later than host-latency.", labels, (double) host.overBudget());
        HostLateness handlers = bus.facade().handlerLateness();
        scrape.histogram(
                "handler_lateness_seconds",
                "How late the handlers of hard events and releases started.",
                labels,
                handlers.histogram());
        scrape.counter("late_handlers", "Hard handlers that started later than host-latency.", labels, (double)
                handlers.overBudget());
    }

    private static void addLosses(Scrape scrape, ManagedBus bus, Labels labels) {
        for (Loss loss : Loss.values()) {
            scrape.counter(
                    "losses",
                    "Frames and events that were lost or late, by cause.",
                    labels.add("cause", loss.label()),
                    (double) bus.facade().losses().get(loss));
        }
    }

    private static void addStreams(Scrape scrape, ManagedBus bus, Labels labels) {
        for (ChannelClass channelClass : ChannelClass.values()) {
            scrape.histogram(
                    "latency_seconds",
                    "From the release or publication of this gateway's events to the end of their last frame.",
                    labels.add("class", channelClass.label()),
                    bus.facade().latencies(channelClass));
        }
        Map<String, List<Sender>> senders = bus.facade().endpoints().stream()
                .filter(Sender.class::isInstance)
                .map(Sender.class::cast)
                .collect(Collectors.groupingBy(Sender::subject, TreeMap::new, Collectors.toList()));
        senders.entrySet().stream().limit(MAX_STREAMS).forEach(own -> {
            Labels stream = labels.add("subject", own.getKey());
            scrape.counter("events_sent", "Events that this gateway has sent.", stream, (double)
                    own.getValue().stream().mapToLong(Sender::sent).sum());
            scrape.counter("events_missed", "Events of this gateway that missed their deadline.", stream, (double)
                    own.getValue().stream().mapToLong(Sender::missed).sum());
        });
    }

    private static void addBridge(Scrape scrape, Bridge.Status bridge, Labels labels) {
        scrape.gauge(
                "bridge_connected",
                "Whether the bridge has its broker.",
                labels,
                bridge.problem().isEmpty() ? 1 : 0);
        scrape.gauge("bridge_backlog_events", "Events that wait for the broker.", labels, bridge.backlog());
        Map.of("up", bridge.up(), "down", bridge.down())
                .forEach((way, count) -> scrape.counter(
                        "bridge_events",
                        "Events that have crossed the bridge.",
                        labels.add("direction", way),
                        count.doubleValue()));
        bridge.losses()
                .forEach((cause, count) -> scrape.counter(
                        "bridge_losses",
                        "Events that the bridge has dropped, by cause.",
                        labels.add("cause", cause),
                        count.doubleValue()));
    }
}
