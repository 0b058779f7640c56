package dev.cantus.management;

import dev.cantus.master.Overview;
import dev.cantus.master.runtime.MasterService;
import dev.cantus.node.core.Endpoint;
import dev.cantus.node.core.Membership;
import dev.cantus.node.core.Sender;
import dev.cantus.node.core.Station;
import dev.cantus.node.core.Status;
import dev.cantus.node.runtime.BusNode;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One bus, as this gateway sees it. Only the master knows every node and stream; any other gateway knows its own.
 *
 * @param master if this gateway is the bus's master
 */
public record ManagedBus(BusNode node, @Nullable MasterService master) {
    /** A node of the bus. */
    public record NodeRow(int number, String name, boolean master, boolean self, long streams) {}

    /**
     * A stream of the bus.
     *
     * @param local its sender, if this gateway publishes it
     */
    public record StreamRow(
            String subject,
            String publisher,
            StreamInfo stream,
            @Nullable Long worstCaseNs,
            @Nullable Sender local) {}

    public String name() {
        return node.bus();
    }

    public Station station() {
        return node.station();
    }

    public Optional<Overview> overview() {
        return Optional.ofNullable(master).map(MasterService::overview);
    }

    public BusStatus status() {
        return new BusStatus(this, station().membership(), overview());
    }

    public List<NodeRow> nodes() {
        Membership self = station().membership();
        Optional<Overview> overview = overview();
        if (overview.isEmpty()) {
            return self.joined()
                    ? List.of(new NodeRow(
                            self.number(),
                            station().name(),
                            false,
                            true,
                            senders().size()))
                    : List.of();
        }
        Roster roster = overview.get().roster();
        return IntStream.range(0, roster.nodes().size())
                .mapToObj(number -> new NodeRow(
                        number,
                        overview.get().nameOf(number),
                        number == self.number(),
                        number == self.number(),
                        roster.streams().stream()
                                .filter(entry -> entry.stream().node() == number)
                                .count()))
                .toList();
    }

    /** Returns the admitted streams, by subject. */
    public List<StreamRow> streams() {
        Map<StreamInfo, Sender> own = senders();
        Stream<StreamRow> rows = overview()
                .map(overview -> overview.roster().streams().stream()
                        .map(entry -> new StreamRow(
                                entry.asked().subject(),
                                overview.nameOf(entry.stream().node()),
                                entry.stream(),
                                overview.worstCaseNs(entry.stream()),
                                own.get(entry.stream()))))
                .orElseGet(() -> own.entrySet().stream()
                        .map(entry -> new StreamRow(
                                entry.getValue().subject(), station().name(), entry.getKey(), null, entry.getValue())));
        return rows.sorted(Comparator.comparing(StreamRow::subject).thenComparing(StreamRow::publisher))
                .toList();
    }

    /** Returns this gateway's publishers and subscriptions that are waiting for the master, or were refused. */
    public List<Endpoint> unready() {
        return station().endpoints().stream()
                .filter(endpoint -> endpoint.status().state() != Status.State.READY)
                .sorted(Comparator.comparing(Endpoint::subject))
                .toList();
    }

    private Map<StreamInfo, Sender> senders() {
        Map<StreamInfo, Sender> senders = new HashMap<>();
        for (Endpoint endpoint : station().endpoints()) {
            StreamInfo stream = endpoint.status().stream();
            if (stream != null && endpoint instanceof Sender sender) {
                senders.put(stream, sender);
            }
        }
        return senders;
    }
}
