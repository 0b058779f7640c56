package dev.cantus.simulator;

import static java.util.Objects.requireNonNull;

import dev.cantus.masterless.MasterlessNode;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.ScenarioStep;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.text.BadInputException;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.support.text.Units;
import dev.cantus.transport.virtual.BusFaults;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.Writer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A compiled network's nodes in virtual time, with made-up traffic, an observer, and the file's scenario. */
public final class Simulation {
    /** Finds a scheduling policy by its name. */
    @FunctionalInterface
    public interface Policies {
        SchedulingPolicy named(String name) throws BadInputException;
    }

    /**
     * What the hosts are made of.
     *
     * @param driftPpm each host's clock drifts by up to so many parts in a million
     * @param cold whether they start with no tables, and so join and bind over the bus
     */
    public record Equipment(double driftPpm, Masters.Outfitter outfitter, boolean cold, ExternalNode.Factory external) {
        public Equipment(double driftPpm, Masters.Outfitter outfitter) {
            this(driftPpm, outfitter, false);
        }

        public Equipment(double driftPpm, Masters.Outfitter outfitter, boolean cold) {
            this(driftPpm, outfitter, cold, ExternalNode.Factory.NONE);
        }
    }

    private record Running(Host host, Workload workload) {}

    private final CompiledNetwork compiled;
    private final boolean flood;
    private final SplittableRandom seeds;
    private final VirtualNetwork network;
    private final BusLoadMeter wire;
    private final Map<String, Running> nodes = new HashMap<>();
    private final Map<String, ExternalNode> externals = new HashMap<>();
    private final ExternalNode.Factory external;
    private final Map<String, Map<String, ChannelSpec>> channelsByNode = new HashMap<>();
    private final DeliveryCounter deliveries;
    private final StreamStatistics statistics;
    private final List<String> events = new ArrayList<>();
    private final @Nullable Masters masters;
    private final boolean cold;
    private @Nullable Long readyNs;
    private final NodeFacade watching;
    private final Map<String, MasterlessNode> keepers = new HashMap<>();

    /** The tables that each node has stored, on a bus with no master. */
    private final Map<String, Plan> downloaded = new HashMap<>();

    /** The compiled network must have grants, and must have been made with the same {@code flood}. */
    public Simulation(CompiledNetwork compiled, long seed, boolean flood, Policies policies) throws BadInputException {
        this(compiled, seed, flood, policies, new Equipment(0, Masters.Outfitter.PLAIN));
    }

    public Simulation(CompiledNetwork compiled, long seed, boolean flood, Policies policies, Equipment equipment)
            throws BadInputException {
        this.compiled = compiled;
        this.flood = flood;
        this.cold = equipment.cold();
        this.external = equipment.external();
        this.seeds = new SplittableRandom(seed);
        BusParameters bus = compiled.bus();
        this.network = new VirtualNetwork(bus.timing(), bus.abortable(), bus.hostLatencyNs(), seeds.nextLong());
        this.wire = new BusLoadMeter(network.bus(), bus, compiled.plan().isEmpty());
        network.tap(wire);
        network.drift(equipment.driftPpm());

        Roster roster = compiled.grants().get().roster();
        this.watching = network.start(compiled.observer()).facade();
        Roster known = equipment.cold() ? null : roster;
        setUp(watching, known);
        this.deliveries = new DeliveryCounter(watching);
        this.statistics = new StreamStatistics(deliveries);
        deliveries.follow(roster);
        for (String name : compiled.network().nodes()) {
            compiled.admitted(name).forEach(channel -> channelsOf(name).put(channel.subject(), channel));
            start(name, known);
        }
        for (Dbc devices : compiled.network().devices()) {
            new DeviceSimulator(network.bus(), network, network::nowNs, seeds.nextLong()).play(devices, bus.cycleNs());
        }
        // Every node takes up its channels before the master sends the first trigger.
        network.runUntil(1 + bus.hostLatencyNs() * (2 + roster.streams().size() / 128));
        this.masters = compiled.plan().isPresent()
                ? null
                : new Masters(
                        compiled,
                        network,
                        name -> requireNonNull(nodes.get(name)).host(),
                        equipment,
                        this::note,
                        this::remember);
        compiled.plan()
                .flatMap(plan -> plan.refusal(Workload.FLOOD.subject(), compiled.master()))
                .ifPresent(why -> note("the flood", why));
        if (cold && !roster.streams().isEmpty()) {
            watchStartUp();
        }
        for (ScenarioStep step : compiled.network().scenario()) {
            Runnable action = new Scenario(this, policies).action(step);
            network.after(Math.max(0, step.at().toNanos() - network.nowNs()), () -> {
                remember();
                action.run();
            });
        }
    }

    public void tap(VirtualBus.Tap tap) {
        network.tap(tap);
    }

    public CompiledNetwork compiled() {
        return compiled;
    }

    public BusFaults faults() {
        return network.faults();
    }

    public VirtualNetwork network() {
        return network;
    }

    /** Returns the masters, on a bus that has them. */
    public Masters masters() {
        return requireNonNull(masters);
    }

    /** Returns the observer's node. */
    public NodeFacade watching() {
        return watching;
    }

    /** Returns what a running node follows, on a bus with no master. */
    public MasterlessNode masterless(String node) {
        return requireNonNull(keepers.get(node), node);
    }

    /** Returns a node's host, while it is up. */
    public Optional<Host> host(String name) {
        return Optional.ofNullable(nodes.get(name)).map(Running::host);
    }

    /** Returns an external node, while it is up. */
    public Optional<ExternalNode> external(String name) {
        return Optional.ofNullable(externals.get(name));
    }

    public void log(Writer out) {
        tap(new CandumpLog(out));
    }

    /** Runs on until this time from the start. */
    public void runUntil(long timeNs) {
        network.runUntil(timeNs);
    }

    /** Has the babbling of a running node go round its guardian, until that node restarts. */
    public void disableGuardian(String node) {
        requireNonNull(nodes.get(node), node).host().disableGuardian();
    }

    /** Returns how many frames the guardians have blocked on nodes that never babbled, which should be none. */
    public long wronglyBlocked() {
        return network.wronglyBlocked();
    }

    public List<String> events() {
        return List.copyOf(events);
    }

    public Report report() {
        Grants grants = grants();
        statistics.remember(grants);
        Report.Run run = masters != null
                ? wire.run(network.nowNs(), events)
                : wire.run(network.nowNs(), watching.cycle() + 1, events);
        return Report.of(compiled, grants).after(cold ? run.afterColdStart(readyNs) : run, statistics::measure);
    }

    /** Returns whether every stream that the running nodes should have has run since its node started, or is refused. */
    public boolean isEveryStreamRunningOrRefused() {
        return haveAllRun(true);
    }

    /** After a cold start: returns whether every stream has run. */
    public boolean hasStartedUp() {
        return readyNs != null;
    }

    /** Returns whether the observer has had the answers to all its subscriptions. */
    public boolean isObserved() {
        return watching.endpoints().stream()
                .noneMatch(endpoint -> endpoint.status().state() == EndpointStatus.State.WAITING);
    }

    public Grants grants() {
        return masters != null
                ? masters.overview()
                : masterless(compiled.observer()).plan();
    }

    /** Gives a node its plan, or else the roster, without which it joins and binds over the bus. */
    private void setUp(NodeFacade facade, @Nullable Roster roster) {
        String name = facade.name();
        Optional<Plan> plan = compiled.plan().map(file -> downloaded.getOrDefault(name, file));
        if (plan.isPresent()) {
            keepers.put(name, new MasterlessNode(facade, plan.get(), tables -> downloaded.put(name, tables)));
        } else if (roster != null) {
            facade.execute(node -> node.commission(roster));
        }
    }

    /** A periodic stream has run with its first frame, and any other once it may send. */
    private static boolean hasRun(Sender sender) {
        return sender instanceof PeriodicSender
                ? sender.sent() > 0
                : sender.status().state() == EndpointStatus.State.READY;
    }

    private boolean haveAllRun(boolean orAreRefused) {
        return nodes.entrySet().stream()
                        .allMatch(node -> node.getValue().host().facade().endpoints().stream()
                                .allMatch(endpoint -> !(endpoint instanceof Sender sender)
                                        || !channelsOf(node.getKey()).containsKey(sender.subject())
                                        || hasRun(sender)
                                        || (orAreRefused && sender.status().state() == EndpointStatus.State.REFUSED)))
                && externals.entrySet().stream()
                        .allMatch(node -> channelsOf(node.getKey()).keySet().stream()
                                .allMatch(subject -> node.getValue().hasRun(subject)
                                        || (orAreRefused
                                                && node.getValue()
                                                        .state(subject)
                                                        .equals(Optional.of(EndpointStatus.State.REFUSED)))));
    }

    private void watchStartUp() {
        if (haveAllRun(false)) {
            readyNs = network.nowNs();
        } else {
            network.after(compiled.bus().cycleNs(), this::watchStartUp);
        }
    }

    private int numberOf(String name) {
        return grants().roster().nodes().stream()
                .map(Roster.Member::name)
                .toList()
                .indexOf(name);
    }

    private Map<String, ChannelSpec> channelsOf(String node) {
        return channelsByNode.computeIfAbsent(node, unused -> new LinkedHashMap<>());
    }

    private void start(String name, @Nullable Roster roster) {
        if (external.runs(name)) {
            externals.put(
                    name,
                    external.start(this, name, List.copyOf(channelsOf(name).values()), flood));
            return;
        }
        Host host = network.start(name, compiled.network().controllerOf(name));
        statistics.watch(host.facade());
        host.facade().health().listen(news -> note(String.valueOf(news)));
        setUp(host.facade(), roster);
        Workload workload = new Workload(host.channels(), host, seeds.nextLong());
        workload.changeThrough(host.facade());
        workload.onRefused((subject, why) -> note(name + " could not announce " + subject + ": " + why));
        workload.adaptTo(compiled);
        channelsOf(name)
                .values()
                .forEach(channel -> workload.publish(channel, compiled.bus().timing()));
        if (flood) {
            workload.flood();
        }
        nodes.put(name, new Running(host, workload));
    }

    public void stall(String name, Duration time) {
        host(name).ifPresent(host -> host.stall(time));
        external(name).ifPresent(node -> node.stall(time));
    }

    public void crash(String name) {
        Optional.ofNullable(externals.remove(name)).ifPresent(node -> {
            deliveries.excuse(grants().roster(), numberOf(name));
            node.crash();
        });
        Running running = nodes.remove(name);
        if (running != null) {
            deliveries.excuse(grants().roster(), numberOf(name));
            running.host().crash();
            running.workload().cancelChanges();
            if (masters != null) {
                masters.onCrash(name);
            }
        }
    }

    /** The node's own streams are excused, as a crashed node's are. */
    public void babble(String name) {
        Running running = nodes.get(name);
        if (running != null) {
            deliveries.excuseUntilRestart(grants().roster(), numberOf(name));
            statistics.excuse(running.host().facade());
            running.host().babble();
        }
    }

    public void restart(String name) {
        crash(name);
        start(name, null);
        if (masters != null && !external.runs(name)) {
            masters.onRestart(name, requireNonNull(nodes.get(name)).host());
        }
    }

    /** Has a node ask for new attributes. One that is down will when it restarts. */
    public CompletableFuture<Void> change(String node, ChannelSpec channel) {
        Running running = nodes.get(node);
        if (running == null) {
            channelsOf(node).put(channel.subject(), channel);
            return CompletableFuture.completedFuture(null);
        }
        return running.workload().change(channel, compiled.bus().timing()).whenComplete((nothing, failure) -> {
            Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
            if (cause == null) {
                channelsOf(node).put(channel.subject(), channel);
                deliveries.follow(grants().roster());
            }
            if (!(cause instanceof CancellationException)) {
                note(
                        "the change of " + channel.subject() + " from " + node,
                        cause == null ? "" : String.valueOf(cause.getMessage()));
            }
        });
    }

    void note(String what, String refusal) {
        note(what + (refusal.isEmpty() ? " was admitted" : " was refused: " + refusal));
    }

    /** Adds to the events of the run. */
    public void note(String what) {
        events.add("At " + Units.time(network.nowNs()) + ", " + what);
    }

    /** Keeps the report's bounds up with every change. */
    private void remember() {
        statistics.remember(grants());
    }
}
