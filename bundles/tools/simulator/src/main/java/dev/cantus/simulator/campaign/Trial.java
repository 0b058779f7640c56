package dev.cantus.simulator.campaign;

import dev.cantus.network.BusSettings;
import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.ExternalNode;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * One seed of a campaign under one timing: a random network, a stretch in which it is harmed, the repair of every node,
 * and a calm stretch in which all must be well.
 */
public abstract class Trial {
    final long seed;
    final Random random;
    final Draw draw;
    final boolean beyond;
    final CompiledNetwork compiled;
    final long cycleNs;
    final Simulation simulation;
    final VirtualNetwork network;
    final Checkers checkers;
    final Set<String> faulty = new TreeSet<>();
    final Map<Invariant, String> violations = new EnumMap<>(Invariant.class);

    private final Map<String, Integer> faults = new TreeMap<>();
    private final Set<String> situations = new TreeSet<>();
    private long wireDigest;

    /** With {@code beyond}, its faults are not held to the assumption. */
    Trial(
            long seed,
            Random random,
            boolean beyond,
            CompiledNetwork compiled,
            Masters.Outfitter outfitter,
            boolean cold,
            ExternalNode.Factory external) {
        this.seed = seed;
        this.random = random;
        this.draw = new Draw(random);
        this.beyond = beyond;
        this.compiled = compiled;
        try {
            this.simulation = new Simulation(
                    compiled,
                    seed,
                    false,
                    name -> compiled.policy(),
                    new Simulation.Equipment(BusParameters.MAX_DRIFT_PPM, outfitter, cold, external));
        } catch (BadInputException e) {
            throw new IllegalStateException("a drawn network has no scenario", e);
        }
        this.cycleNs = compiled.bus().cycleNs();
        this.network = simulation.network();
        this.checkers = new Checkers(simulation, compiled.network().nodes());
        simulation.tap((frame, endNs) -> wireDigest = 31 * (31 * wireDigest + frame.id()) + endNs);
    }

    /** The policies are those among which a master swaps. */
    public static Trial of(long seed, BusSettings.Timing timing, List<SchedulingPolicy> policies) {
        return timing == BusSettings.Timing.MASTER
                ? MasterTrial.drawn(seed, policies, ExternalNode.Factory.NONE)
                : PlanTrial.of(seed, timing);
    }

    /** Returns the trial of a bus with a master, some of whose nodes are external. It starts cold. */
    public static Trial of(long seed, List<SchedulingPolicy> policies, ExternalNode.Factory external) {
        return MasterTrial.drawn(seed, policies, external);
    }

    /** Gives access before the run, to log the bus or to break a part on purpose. */
    public Simulation simulation() {
        return simulation;
    }

    public Outcome run() {
        try {
            storm();
            recover();
        } catch (RuntimeException e) {
            violations.put(
                    Invariant.NO_EXCEPTION,
                    e + " at " + Stream.of(e.getStackTrace()).limit(3).toList());
        }
        return new Outcome(
                seed,
                compiled.network().bus().timing(),
                beyond,
                faults,
                situations,
                simulation.events(),
                wireDigest,
                violations);
    }

    abstract void storm();

    abstract void recover();

    /** Returns whether the loss of a node is now within the assumption. */
    abstract boolean isCovered(String node);

    void onRestart(String node) {}

    void onBabble(String node) {}

    static CompiledNetwork admit(Network drawn, SchedulingPolicy policy) {
        try {
            return CompiledNetwork.of(drawn, policy, false);
        } catch (BadInputException e) {
            throw new IllegalStateException("a drawn network is a valid one", e);
        }
    }

    final void crash(String node) {
        if (isUp(node) && (beyond || isCovered(node))) {
            deal("crashes", node + " crashed");
            faulty.add(node);
            simulation.crash(node);
        }
    }

    final void babble(String node) {
        if (!faulty.contains(node) && simulation.host(node).isPresent() && (beyond || isCovered(node))) {
            deal("babblers", node + " began to babble");
            faulty.add(node);
            simulation.babble(node);
            onBabble(node);
            // Babbling is costly to simulate, so most of it is brief.
            if (random.nextInt(8) > 0) {
                network.after(
                        random.nextLong(12 * cycleNs), simulation.host(node).orElseThrow()::calm);
            }
        }
    }

    final void restart(String node) {
        if (beyond || isCovered(node)) {
            deal("restarts", node + " restarted");
            faulty.remove(node);
            simulation.restart(node);
            onRestart(node);
        }
    }

    final void stall(String node, long lengthNs) {
        if (isUp(node)) {
            deal("stalls", node + " stalled for " + Units.time(lengthNs));
            simulation.stall(node, Duration.ofNanos(lengthNs));
        }
    }

    private boolean isUp(String node) {
        return simulation.host(node).isPresent() || simulation.external(node).isPresent();
    }

    final void burst() {
        deal("bursts", "an error burst began");
        network.faults().burst(network.nowNs(), random.nextLong(3 * cycleNs));
    }

    final void omit() {
        deal("omissions", "frames began to be missed and doubled");
        network.faults().inconsistencyRates(0.1, 0.05);
        network.after(random.nextLong(10 * cycleNs), () -> network.faults().inconsistencyRates(0, 0));
    }

    final void runCycles(int cycles) {
        network.runUntil(network.nowNs() + cycles * cycleNs);
    }

    final void deal(String kind, String what) {
        faults.merge(kind, 1, Integer::sum);
        simulation.note(what);
    }

    /** Notes that the trial has come into a situation, if it has. */
    final void reach(String situation, boolean reached) {
        if (reached) {
            situations.add(situation);
        }
    }

    final void hold(Invariant invariant, Optional<String> wrong) {
        wrong.ifPresent(what -> violations.putIfAbsent(invariant, what));
    }
}
