package dev.cantus.simulator;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCompiler;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A network file with its cycle chosen and its channels bound and admitted.
 *
 * @param nodes the file's nodes, and last the observer
 * @param streams one for each channel and publisher, in the order of the file
 * @param grants what the nodes start from: a {@link InitialTables} or a {@link Plan}; unfit if the bus could not even run
 *     empty
 */
public record CompiledNetwork(
        Network network,
        BusRules rules,
        SchedulingPolicy policy,
        List<String> nodes,
        List<RequestedStream> streams,
        Verdict<Grants> grants) {
    /** One publisher of a channel. */
    public record RequestedStream(ChannelSpec channel, InitialTables.WantedStream wish) {}

    /**
     * Admits a network. It throws whatever the policy throws.
     *
     * @param flood whether every node also gets a stream for {@link Workload#flood}
     */
    public static CompiledNetwork of(Network network, SchedulingPolicy policy, boolean flood) throws BadInputException {
        return of(network, policy, flood, decided -> {});
    }

    /** As above. If it does not fit, {@code progress} hears how many hard streams have been decided. */
    public static CompiledNetwork of(Network network, SchedulingPolicy policy, boolean flood, IntConsumer progress)
            throws BadInputException {

        if (network.masters().size() > LeaderPage.MAX_MASTERS) {
            throw new BadInputException(network.source(), "a bus has at most " + LeaderPage.MAX_MASTERS + " masters");
        }
        List<String> nodes = new ArrayList<>(network.nodes());
        nodes.add(Stream.iterate("observer", name -> name + "_")
                .filter(name -> !network.nodes().contains(name))
                .findFirst()
                .orElseThrow());
        List<RequestedStream> streams = new ArrayList<>();
        for (ChannelSpec channel : network.channels()) {
            try {
                Announcement announcement = channel.announcement(network.bus().bitTiming());
                channel.publishers()
                        .forEach(node -> streams.add(new RequestedStream(
                                channel,
                                new InitialTables.WantedStream(node, announcement, network.controllerOf(node)))));
            } catch (IllegalArgumentException e) {
                throw new BadInputException(network.source(), channel.line(), String.valueOf(e.getMessage()));
            }
        }
        if (flood
                && streams.stream()
                        .anyMatch(stream -> stream.channel().subject().equals(Workload.FLOOD.subject()))) {
            throw new BadInputException("--flood", "it needs the subject " + Workload.FLOOD.subject() + " for itself");
        }
        if (network.bus().timing() != BusSettings.Timing.MASTER) {
            Plan plan = PlanCompiler.compile(
                    network,
                    nodes.subList(nodes.size() - 1, nodes.size()),
                    flood ? List.of(Workload.FLOOD) : List.of());
            return new CompiledNetwork(
                    network,
                    rules(network, plan.roundNs()),
                    policy,
                    List.copyOf(nodes),
                    List.copyOf(streams),
                    new Verdict.Fits<>(plan));
        }
        List<InitialTables.WantedStream> wishes =
                new ArrayList<>(streams.stream().map(RequestedStream::wish).toList());
        Duration cycle = network.bus().cycle();
        long cycleNs = cycle != null
                ? cycle.toNanos()
                : CycleChooser.best(
                        network,
                        ns -> InitialTables.fitsWhole(rules(network, ns), policy, nodes, wishes),
                        ns -> InitialTables.fitsWhole(rules(network, ns), policy, nodes, List.of()));
        if (flood) {
            network.nodes()
                    .forEach(node -> wishes.add(
                            new InitialTables.WantedStream(node, Workload.FLOOD, network.controllerOf(node))));
        }
        BusRules rules = rules(network, cycleNs);
        return new CompiledNetwork(
                network,
                rules,
                policy,
                List.copyOf(nodes),
                List.copyOf(streams),
                InitialTables.of(rules, policy, 0, nodes, wishes, progress).then(Verdict.Fits::new));
    }

    /** Returns what the master starts from, on a bus that has one. */
    public Verdict<InitialTables> commission() {
        return grants.then(given -> given instanceof InitialTables commission
                ? new Verdict.Fits<>(commission)
                : new Verdict.Unfit<>("the bus has no master"));
    }

    /** Returns the calendar or the chain, on a bus with no master. */
    public Optional<Plan> plan() {
        return grants.fits() && grants.get() instanceof Plan plan ? Optional.of(plan) : Optional.empty();
    }

    public CompiledNetwork withoutScenario() {
        return new CompiledNetwork(network.withoutScenario(), rules, policy, nodes, streams, grants);
    }

    public BusParameters bus() {
        return rules.bus();
    }

    /** Returns the first master or, on a bus with none, the first node. */
    public String master() {
        return (network.masters().isEmpty() ? nodes : network.masters()).get(0);
    }

    public String observer() {
        return nodes.get(nodes.size() - 1);
    }

    /** Returns why a stream was not admitted. */
    public Optional<String> refusal(RequestedStream stream) {
        if (!grants.fits()) {
            return Optional.of(grants.reason());
        }
        return grants.get() instanceof Plan plan
                ? plan.refusal(stream.channel().subject(), stream.wish().node())
                : Optional.ofNullable(commission().get().refusals().get(stream.wish()));
    }

    /** Returns the channels that a node is admitted to publish. */
    public List<ChannelSpec> admitted(String node) {
        return streams.stream()
                .filter(stream ->
                        stream.wish().node().equals(node) && refusal(stream).isEmpty())
                .map(RequestedStream::channel)
                .toList();
    }

    public long refusals() {
        return streams.stream().filter(stream -> refusal(stream).isPresent()).count();
    }

    public boolean fits() {
        return grants.fits() && refusals() == 0;
    }

    private static BusRules rules(Network network, long cycleNs) {
        BusSettings settings = network.bus();
        BusParameters bus = new BusParameters(
                settings.bitTiming(),
                settings.abortable(),
                cycleNs,
                settings.hostLatency().toNanos(),
                settings.errorsPerCycle());
        return new BusRules(
                bus,
                nanos(settings.hardWindow(), BusRules.NO_LIMIT),
                DeviceSimulator.of(network.devices(), bus.timing()),
                Math.max(0, network.masters().size() - 1),
                network.triggerPauseNs(bus.timing()));
    }

    private static long nanos(@Nullable Duration time, long otherwise) {
        return time == null ? otherwise : time.toNanos();
    }
}
