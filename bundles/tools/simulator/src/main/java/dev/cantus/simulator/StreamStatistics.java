package dev.cantus.simulator;

import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.grants.Grants;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** Gathers the figures of a run: from the publishers, across their restarts, and from the observer. */
public final class StreamStatistics {
    private record Key(String subject, String publisher) {}

    private final DeliveryCounter deliveries;
    private final List<NodeFacade> facades = new CopyOnWriteArrayList<>();
    private final Map<Key, Set<Sender>> senders = new HashMap<>();
    private final Map<Key, StreamInfo> lastKnown = new HashMap<>();
    private final Map<Key, Long> worstCasesNs = new HashMap<>();
    private final Map<Sender, Long> lateWhenExcused = new HashMap<>();

    public StreamStatistics(DeliveryCounter deliveries) {
        this.deliveries = deliveries;
    }

    public void watch(NodeFacade facade) {
        facades.add(facade);
    }

    /** Takes note of the senders that are open, and of the bounds in force, so that they count after they have gone. */
    public synchronized void remember(Grants grants) {
        for (NodeFacade facade : facades) {
            for (Endpoint endpoint : facade.endpoints()) {
                if (endpoint instanceof Sender sender) {
                    senders.computeIfAbsent(new Key(sender.subject(), facade.name()), key -> new HashSet<>())
                            .add(sender);
                }
            }
        }
        for (Roster.Entry entry : grants.roster().streams()) {
            lastKnown.put(
                    new Key(
                            entry.asked().subject(),
                            grants.nameOf(entry.stream().node())),
                    entry.stream());
            Long worstNs = grants.worstCaseNs(entry.stream());
            if (worstNs != null) {
                worstCasesNs.merge(
                        new Key(
                                entry.asked().subject(),
                                grants.nameOf(entry.stream().node())),
                        worstNs,
                        Math::max);
            }
        }
    }

    /** From now on, the events that wait in a faulty node miss no deadline. */
    synchronized void excuse(NodeFacade facade) {
        for (Endpoint endpoint : facade.endpoints()) {
            if (endpoint instanceof Sender sender) {
                lateWhenExcused.putIfAbsent(sender, sender.losses().get(Loss.DEADLINE_PASSED));
            }
        }
    }

    /** Returns how many periodic instances were lost to late hosts or missing triggers, which within the budget none are. */
    public long lostToHosts() {
        return facades.stream()
                .mapToLong(facade ->
                        facade.losses().get(Loss.HOST_LATE) + facade.losses().get(Loss.NOT_TRIGGERED))
                .sum();
    }

    /** Adds to a row what was measured, and the highest bound that held for it during the run. */
    public synchronized Report.Row measure(Report.Row row) {
        Key key = new Key(row.subject(), row.publisher());
        StreamInfo stream = row.stream() != null ? row.stream() : lastKnown.get(key);
        long published = 0;
        long late = 0;
        long expired = 0;
        long recovered = 0;
        long maxLatencyNs = 0;
        for (Sender sender : senders.getOrDefault(key, Set.of())) {
            LossCounters losses = sender.losses();
            published += sender instanceof QueuedSender queued
                    ? queued.taken()
                    : sender.sent()
                            + losses.get(Loss.HOST_LATE)
                            + losses.get(Loss.NOT_TRIGGERED)
                            + losses.get(Loss.SEND_FAILED);
            late += lateWhenExcused.getOrDefault(sender, losses.get(Loss.DEADLINE_PASSED));
            expired += losses.get(Loss.EXPIRED);
            recovered += sender instanceof PeriodicSender periodic ? periodic.recoveredInstances() : 0;
            maxLatencyNs = Math.max(maxLatencyNs, sender.maxLatencyNs());
        }
        long delivered = stream == null ? 0 : deliveries.delivered(row.subject(), stream.node());
        long missing = stream == null ? 0 : deliveries.missing(row.subject(), stream.node());
        return row.measured(
                stream,
                worstCasesNs.get(key),
                new Report.Measured(published, delivered, late + missing, expired, recovered, maxLatencyNs));
    }
}
