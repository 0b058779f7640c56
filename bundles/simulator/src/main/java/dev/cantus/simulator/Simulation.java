package dev.cantus.simulator;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.Units;
import dev.cantus.master.Overview;
import dev.cantus.network.BadInputException;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.ScenarioStep;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.node.core.Station;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.transport.virtual.BusFaults;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.Writer;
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

/** A blueprint's nodes in virtual time, with made-up traffic, an observer, and the file's scenario. */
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
     */
    public record Equipment(double driftPpm, Masters.Outfitter outfitter) {}

    private record Running(Host host, Workload workload) {}

    private final Blueprint blueprint;
    private final boolean flood;
    private final SplittableRandom seeds;
    private final VirtualNetwork network;
    private final WireCount wire;
    private final Map<String, Running> nodes = new HashMap<>();
    private final Map<String, Map<String, ChannelSpec>> channelsByNode = new HashMap<>();
    private final Observer observer;
    private final Tally tally;
    private final List<String> events = new ArrayList<>();
    private final Masters masters;

    /** The blueprint must have a commission, and must have been made with the same {@code flood}. */
    public Simulation(Blueprint blueprint, long seed, boolean flood, Policies policies) throws BadInputException {
        this(blueprint, seed, flood, policies, new Equipment(0, Masters.Outfitter.PLAIN));
    }

    public Simulation(Blueprint blueprint, long seed, boolean flood, Policies policies, Equipment equipment)
            throws BadInputException {
        this.blueprint = blueprint;
        this.flood = flood;
        this.seeds = new SplittableRandom(seed);
        BusParameters bus = blueprint.bus();
        this.network = new VirtualNetwork(bus.timing(), bus.abortable(), bus.hostLatencyNs(), seeds.nextLong());
        this.wire = new WireCount(bus);
        network.tap(wire);
        network.drift(equipment.driftPpm());

        Roster roster = blueprint.commission().get().roster();
        Station watching = network.start(blueprint.observer()).station();
        watching.execute(node -> node.commission(roster));
        this.observer = new Observer(watching);
        this.tally = new Tally(observer);
        observer.follow(roster);
        for (String name : blueprint.network().nodes()) {
            blueprint.admitted(name).forEach(channel -> channelsOf(name).put(channel.subject(), channel));
            start(name, roster);
        }
        for (Dbc devices : blueprint.network().devices()) {
            new DevicePlayer(network.bus(), network, network::nowNs, seeds.nextLong()).play(devices, bus.cycleNs());
        }
        // Every node takes up its channels before the master sends the first trigger.
        network.runUntil(1 + bus.hostLatencyNs() * (2 + roster.streams().size() / 128));
        this.masters = new Masters(
                blueprint,
                network,
                name -> requireNonNull(nodes.get(name)).host(),
                equipment.outfitter(),
                this::note,
                this::remember);
        for (ScenarioStep step : blueprint.network().scenario()) {
            Runnable action = action(step, policies);
            network.after(Math.max(0, step.at().toNanos() - network.nowNs()), () -> {
                remember();
                action.run();
            });
        }
    }

    public void tap(VirtualBus.Tap tap) {
        network.tap(tap);
    }

    public BusFaults faults() {
        return network.faults();
    }

    public VirtualNetwork network() {
        return network;
    }

    public Masters masters() {
        return masters;
    }

    /** Returns a node's host, while it is up. */
    public Optional<Host> host(String name) {
        return Optional.ofNullable(nodes.get(name)).map(Running::host);
    }

    public void log(Writer out) {
        tap(new CandumpLog(out));
    }

    /** Runs on until this time from the start. */
    public void runUntil(long timeNs) {
        network.runUntil(timeNs);
    }

    /** Has the guardian of a running node let everything through, until that node restarts. */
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
        Overview overview = masters.overview();
        tally.remember(overview);
        return Report.of(blueprint, overview).after(wire.run(network.nowNs(), events), tally::measure);
    }

    private Map<String, ChannelSpec> channelsOf(String node) {
        return channelsByNode.computeIfAbsent(node, unused -> new LinkedHashMap<>());
    }

    /** Starts a node, which without a roster joins and binds over the bus. */
    private void start(String name, @Nullable Roster roster) {
        Host host = network.start(name);
        tally.watch(host.station());
        host.station().oversight().listen(news -> note(String.valueOf(news)));
        if (roster != null) {
            host.station().execute(node -> node.commission(roster));
        }
        Workload workload = new Workload(host.channels(), host, seeds.nextLong());
        channelsOf(name)
                .values()
                .forEach(channel -> workload.publish(channel, blueprint.bus().timing()));
        if (flood) {
            workload.flood();
        }
        nodes.put(name, new Running(host, workload));
    }

    private Runnable action(ScenarioStep step, Policies policies) throws BadInputException {
        if (step instanceof ScenarioStep.Crash crash) {
            return () -> crash(crash.node());
        }
        if (step instanceof ScenarioStep.Restart restart) {
            return () -> restart(restart.node());
        }
        if (step instanceof ScenarioStep.Babble babble) {
            return () -> babble(babble.node());
        }
        if (step instanceof ScenarioStep.Change change) {
            return () -> change.channel().publishers().forEach(node -> {
                var unused = change(node, change.channel());
            });
        }
        if (step instanceof ScenarioStep.BitErrorRate noise) {
            return () -> network.faults().bitErrorRate(noise.rate());
        }
        ScenarioStep.Policy swap = (ScenarioStep.Policy) step;
        SchedulingPolicy policy = policies.named(swap.name());
        masters.offer(policy);
        return () -> {
            var unused =
                    masters.use(policy).thenAccept(refusal -> note("the policy " + swap.name(), refusal.orElse("")));
        };
    }

    public void crash(String name) {
        Running running = nodes.remove(name);
        if (running != null) {
            observer.excuse(masters.overview().roster(), blueprint.nodes().indexOf(name));
            running.host().crash();
            masters.onCrash(name);
        }
    }

    /** The node's own streams are excused, as a crashed node's are. */
    public void babble(String name) {
        Running running = nodes.get(name);
        if (running != null) {
            observer.excuseUntilRestart(
                    masters.overview().roster(), blueprint.nodes().indexOf(name));
            tally.excuse(running.host().station());
            running.host().babble();
        }
    }

    public void restart(String name) {
        crash(name);
        start(name, null);
        masters.onRestart(name, requireNonNull(nodes.get(name)).host());
    }

    /** Has a node ask for new attributes. One that is down will when it restarts. */
    public CompletableFuture<Void> change(String node, ChannelSpec channel) {
        Running running = nodes.get(node);
        if (running == null) {
            channelsOf(node).put(channel.subject(), channel);
            return CompletableFuture.completedFuture(null);
        }
        return running.workload().change(channel, blueprint.bus().timing()).whenComplete((nothing, failure) -> {
            Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
            if (cause == null) {
                channelsOf(node).put(channel.subject(), channel);
                observer.follow(masters.overview().roster());
            }
            if (!(cause instanceof CancellationException)) {
                note(
                        "the change of " + channel.subject() + " from " + node,
                        cause == null ? "" : String.valueOf(cause.getMessage()));
            }
        });
    }

    private void note(String what, String refusal) {
        note(what + (refusal.isEmpty() ? " was admitted" : " was refused: " + refusal));
    }

    /** Adds to the events of the run. */
    public void note(String what) {
        events.add("At " + Units.time(network.nowNs()) + ", " + what);
    }

    /** Keeps the report's bounds up with every change. */
    private void remember() {
        tally.remember(masters.overview());
    }
}
