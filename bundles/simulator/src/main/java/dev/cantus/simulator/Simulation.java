package dev.cantus.simulator;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.Units;
import dev.cantus.master.Commission;
import dev.cantus.master.Master;
import dev.cantus.master.Overview;
import dev.cantus.network.BadInputException;
import dev.cantus.network.ScenarioStep;
import dev.cantus.node.core.Station;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Trigger;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A blueprint's nodes in virtual time, with made-up traffic, an observer, and the file's scenario. */
public final class Simulation {
    /** Finds a scheduling policy by its name. */
    @FunctionalInterface
    public interface Policies {
        SchedulingPolicy named(String name) throws BadInputException;
    }

    private final Blueprint blueprint;
    private final boolean flood;
    private final SplittableRandom seeds;
    private final VirtualNetwork network;
    private final Map<String, Host> hosts = new HashMap<>();
    private final Observer observer;
    private final Tally tally;
    private final List<String> events = new ArrayList<>();
    private Master master;
    private long cycles;
    private long lostCycles;
    private long lastTriggerNs;
    private long busyNs;

    /** The blueprint must have a commission, and must have been made with the same {@code flood}. */
    public Simulation(Blueprint blueprint, long seed, boolean flood, Policies policies) throws BadInputException {
        this.blueprint = blueprint;
        this.flood = flood;
        this.seeds = new SplittableRandom(seed);
        BusParameters bus = blueprint.bus();
        this.network = new VirtualNetwork(bus.timing(), bus.abortable(), bus.hostLatencyNs(), seeds.nextLong());
        network.tap(this::count);

        Roster roster = blueprint.commission().get().roster();
        Station watching = network.start(blueprint.observer()).station();
        watching.execute(node -> node.commission(roster));
        this.observer = new Observer(watching);
        this.tally = new Tally(observer);
        observer.follow(roster);
        blueprint.network().nodes().forEach(name -> start(name, roster));
        // Every node takes up its channels before the master sends the first trigger.
        network.runUntil(1 + bus.hostLatencyNs() * (2 + roster.streams().size() / 128));
        this.master = lead(blueprint.commission().get());
        for (ScenarioStep step : blueprint.network().scenario()) {
            Runnable action = action(step, policies);
            network.after(Math.max(0, step.at().toNanos() - network.nowNs()), () -> {
                tally.remember(master.overview());
                action.run();
            });
        }
    }

    public void log(Writer out) {
        network.tap(new CandumpLog(out));
    }

    /** Runs on until this time from the start. */
    public void runUntil(long timeNs) {
        network.runUntil(timeNs);
    }

    public Report report() {
        Overview overview = master.overview();
        tally.remember(overview);
        Report.Run run = new Report.Run(
                network.nowNs(),
                cycles,
                lostCycles,
                (double) busyNs / Math.max(1, network.nowNs()),
                null,
                List.copyOf(events));
        return Report.of(blueprint, overview).after(run, tally::measure);
    }

    private void count(CanFrame frame, long endNs) {
        busyNs += blueprint.bus().timing().exactNs(frame);
        if (Identifier.priority(frame.id()) == Priority.TRIGGER && Trigger.isFirstPage(frame)) {
            long cycleNs = blueprint.bus().cycleNs();
            long passed = cycles == 0 ? 1 : (endNs - lastTriggerNs + cycleNs / 2) / cycleNs;
            cycles += Math.min(1, passed);
            lostCycles += Math.max(0, passed - 1);
            lastTriggerNs = endNs;
        }
    }

    /** Starts a node, which without a roster joins and binds over the bus. */
    private void start(String name, @Nullable Roster roster) {
        Host host = network.start(name);
        hosts.put(name, host);
        tally.watch(host.station());
        if (roster != null) {
            host.station().execute(node -> node.commission(roster));
        }
        Workload workload = new Workload(host.channels(), network, seeds.nextLong());
        workload.publish(blueprint, name);
        if (flood) {
            workload.flood();
        }
    }

    private Master lead(Commission commission) {
        return requireNonNull(hosts.get(blueprint.master()))
                .lead(commission, Master.DEFAULT_PLAN_CYCLES, new Master.Observer() {});
    }

    private Runnable action(ScenarioStep step, Policies policies) throws BadInputException {
        if (step instanceof ScenarioStep.Crash crash && !crash.node().equals(blueprint.master())) {
            return () -> crash(crash.node());
        }
        if (step instanceof ScenarioStep.Restart restart && !restart.node().equals(blueprint.master())) {
            return () -> {
                crash(restart.node());
                start(restart.node(), null);
            };
        }
        if (step instanceof ScenarioStep.Policy swap) {
            SchedulingPolicy policy = policies.named(swap.name());
            return () -> note("the policy " + swap.name(), master.usePolicy(policy));
        }
        throw new BadInputException(
                blueprint.network().source(), step.line(), "this version cannot simulate that step");
    }

    private void crash(String name) {
        Host host = hosts.remove(name);
        if (host != null) {
            observer.excuse(
                    master.overview().roster(), host.station().membership().number());
            host.crash();
        }
    }

    private void note(String what, Verdict<?> verdict) {
        events.add("At " + Units.time(network.nowNs()) + ", " + what
                + (verdict.fits() ? " was admitted" : " was refused: " + verdict.reason()));
    }
}
