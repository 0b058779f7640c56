package dev.cantus.masterless.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.Identity;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Compiles a network that has no master. The same file always gives the same plan. */
public final class PlanCompiler {
    private final Network network;
    private final boolean chained;
    private final BusParameters bus;
    private final List<StreamDemand> demands = new ArrayList<>();
    private final Map<StreamDemand, String> refused = new LinkedHashMap<>();

    private PlanCompiler(Network network) throws BadInputException {
        this.network = network;
        BusSettings settings = network.bus();
        this.chained = settings.timing() == BusSettings.Timing.CHAINED;
        List<StreamDemand> asked = new ArrayList<>();
        for (ChannelSpec channel : network.channels()) {
            asked.addAll(demandsOf(channel));
        }
        int most = settings.bitTiming().maxBytes();
        asked.stream()
                .filter(demand -> !(demand.terms() instanceof Terms.Bulk)
                        && demand.asked().frameBytes() > most)
                .forEach(demand -> refused.put(
                        demand, "its " + demand.asked().frameBytes() + " bytes do not fit in a frame of " + most));
        asked.stream()
                .filter(demand -> demand.asked().contexts().stallToleranceNs() > 0)
                .forEach(demand -> refused.put(demand, "it asks to tolerate a stall, which takes a master"));
        asked.removeAll(refused.keySet());
        long roundNs = PeriodFitter.round(settings.cycle(), asked);
        this.bus = new BusParameters(
                settings.bitTiming(),
                settings.abortable(),
                roundNs,
                settings.hostLatency().toNanos(),
                settings.errorsPerCycle());
        asked.forEach(demand -> demands.add(PeriodFitter.fit(demand, roundNs)));
        check();
    }

    /** Compiles a network for its own nodes. */
    public static Plan compile(Network network) throws BadInputException {
        return compile(network, List.of(), List.of());
    }

    /**
     * Compiles a network.
     *
     * @param listeners further nodes, which send nothing
     * @param fill bulk streams that every node gets, if that costs none of the file's its place
     */
    public static Plan compile(Network network, List<String> listeners, List<Announcement> fill)
            throws BadInputException {
        PlanCompiler compiler = new PlanCompiler(network);
        List<Announcement> extras = new ArrayList<>(fill);
        if (compiler.chained) {
            extras.add(ChainTables.DOWNLOAD);
        }
        Layout layout = compiler.settle();
        for (Announcement extra : extras) {
            layout = compiler.offer(extra).orElse(layout);
        }
        return compiler.plan(layout, listeners);
    }

    private List<StreamDemand> demandsOf(ChannelSpec channel) throws BadInputException {
        try {
            if (channel.subject().equals(ChainTables.TABLES)) {
                throw new IllegalArgumentException("the subject " + ChainTables.TABLES + " is Cantus's own");
            }
            Announcement asked = channel.announcement(network.bus().bitTiming());

            Duration fast = channel.extras().fastPeriod();
            return channel.publishers().stream()
                    .map(node -> new StreamDemand(
                            network.nodes().indexOf(node),
                            asked,
                            asked.terms(),
                            fast == null ? 0 : fast.toNanos(),
                            channel.extras().redundant() && !chained))
                    .toList();
        } catch (IllegalArgumentException e) {
            throw new BadInputException(network.source(), channel.line(), String.valueOf(e.getMessage()));
        }
    }

    private void check() throws BadInputException {
        if (!network.devices().isEmpty()) {
            throw new BadInputException(network.source(), "only a master can make room for plain devices");
        }
        if (network.channels().size() > Identifier.TAGS - 2) {
            throw new BadInputException(
                    network.source(), "a bus with no master has at most " + (Identifier.TAGS - 2) + " channels");
        }
        for (ChannelSpec channel : network.channels()) {
            if (chained
                    && channel.subject().equals(network.chain().start())
                    && channel.traffic() instanceof Traffic.Sporadic start
                    && start.minInterval().toNanos() < bus.cycleNs()) {
                throw new BadInputException(
                        network.source(),
                        channel.line(),
                        "%s starts a round of %s, so its min-interval must be at least that"
                                .formatted(channel.subject(), Units.time(bus.cycleNs())));
            }
        }
    }

    /** Drops demands until the rest stand. */
    private Layout settle() {
        while (true) {
            Layout layout = lay(demands);
            if (layout.refused().isEmpty()) {
                return layout;
            }
            refused.putAll(layout.refused());
            demands.removeAll(layout.refused().keySet());
        }
    }

    /** Gives a stream to every node that can have it, if all then still stand. */
    private Optional<Layout> offer(Announcement extra) {
        List<StreamDemand> more = IntStream.range(0, network.nodes().size())
                .mapToObj(node -> StreamDemand.of(node, extra))
                .filter(demand -> !chained
                        || ChainLayout.whyNoGaps(demand, bus, network.chain(), demands, this::hasClock)
                                .isEmpty())
                .toList();
        Layout layout = lay(Stream.concat(demands.stream(), more.stream()).toList());
        if (layout.refused().isEmpty()) {
            demands.addAll(more);
            return Optional.of(layout);
        }
        more.forEach(demand -> refused.put(demand, "the hard streams leave no room for it"));
        return Optional.empty();
    }

    private Layout lay(List<StreamDemand> some) {
        return chained ? ChainLayout.of(bus, network.chain(), some, this::hasClock) : CalendarLayout.of(bus, some);
    }

    private boolean hasClock(int node) {
        return !chained || !network.chain().clockless().contains(network.nodes().get(node));
    }

    /** A tag comes from its subject's name, so that a node with another file takes no frame for another subject's. */
    private Map<String, Integer> tags() {
        Map<String, Integer> tags = new HashMap<>();
        BitSet taken = new BitSet(Identifier.TAGS);
        for (StreamDemand demand : demands) {
            tags.computeIfAbsent(demand.asked().subject(), subject -> {
                CRC32 crc = new CRC32();
                crc.update(subject.getBytes(UTF_8));
                int free = taken.nextClearBit((int) (crc.getValue() % Identifier.TAGS));
                int tag = free < Identifier.TAGS ? free : taken.nextClearBit(0);
                taken.set(tag);
                return tag;
            });
        }
        return tags;
    }

    private Plan plan(Layout layout, List<String> listeners) {
        Map<String, Integer> tags = tags();
        List<Roster.Entry> entries = new ArrayList<>();
        List<StreamReservation> reservations = new ArrayList<>();
        for (StreamDemand demand : demands) {
            int tag = requireNonNull(tags.get(demand.asked().subject()));
            int burst = demand.isSporadic() ? BusParameters.SPORADIC_BURST : 0;
            reservations.add(new StreamReservation(
                    layout.worstCasesNs().get(entries.size()), demand.fastPeriodNs(), demand.redundant()));
            entries.add(new Roster.Entry(
                    demand.asked(),
                    new StreamInfo(
                            demand.node(),
                            tag,
                            tag,
                            demand.terms(),
                            demand.asked().contexts(),
                            burst,
                            0),
                    false));
        }
        Roster roster = new Roster(
                0,
                Stream.concat(network.nodes().stream(), listeners.stream())
                        .map(name -> new Roster.Member(Identity.of(name), name))
                        .toList(),
                List.of(),
                entries);
        List<Plan.Refusal> refusals = refused.entrySet().stream()
                .map(refusal -> new Plan.Refusal(
                        refusal.getKey().asked().subject(),
                        network.nodes().get(refusal.getKey().node()),
                        refusal.getValue()))
                .toList();
        return new Plan(
                bus,
                roster,
                network.nodes().size(),
                reservations,
                layout.timeSlots(),
                layout.softWindows(),
                layout.skewNs(),
                layout.chain(),
                refusals);
    }
}
