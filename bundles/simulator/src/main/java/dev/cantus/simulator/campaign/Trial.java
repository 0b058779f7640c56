package dev.cantus.simulator.campaign;

import dev.cantus.master.Master;
import dev.cantus.master.Overview;
import dev.cantus.network.BadInputException;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.Blueprint;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.simulator.time.WindowErrors;
import dev.cantus.transport.virtual.Mishap;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * One seed of a campaign: a random network, a stretch in which it is changed and harmed, the repair of every node, and a
 * calm stretch in which all must be well.
 */
public final class Trial {
    private static final int STORMY_CYCLES = 120;
    private static final int RECOVERY_CYCLES = 1500;
    private static final int CALM_CYCLES = 24;
    private static final int BULK_GAP_CYCLES = 12;

    private final long seed;
    private final Random random;
    private final Draw draw;
    private final List<SchedulingPolicy> policies;
    private final boolean beyond;
    private final Blueprint blueprint;
    private final long cycleNs;
    private final Simulation simulation;
    private final VirtualNetwork network;
    private final Checkers checkers;
    private final Ledger ledger;
    private final BulkCheck bulk;
    private final String bulkNode;
    private final Set<String> faulty = new TreeSet<>();
    private final Map<String, Integer> faults = new TreeMap<>();
    private final Map<Invariant, String> violations = new EnumMap<>(Invariant.class);
    private long wireDigest;

    public Trial(long seed, List<SchedulingPolicy> policies) {
        this.seed = seed;
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.draw = new Draw(random);
        this.policies = policies;
        this.beyond = random.nextInt(3) == 0;
        try {
            this.blueprint = blueprint(draw, draw.oneOf(policies));
            this.simulation = new Simulation(
                    blueprint,
                    seed,
                    false,
                    name -> blueprint.policy(),
                    new Simulation.Equipment(
                            BusParameters.MAX_DRIFT_PPM,
                            random.nextBoolean() ? Masters.Outfitter.PLAIN : Masters.Outfitter.FAIL_SILENT));
        } catch (BadInputException e) {
            throw new IllegalStateException("a drawn network is a valid one", e);
        }
        this.cycleNs = blueprint.bus().cycleNs();
        this.network = simulation.network();
        this.checkers = new Checkers(simulation, blueprint.network().nodes());
        this.ledger = new Ledger(blueprint.policy().name());
        this.bulk = new BulkCheck(network.start("checker"), violations::putIfAbsent);
        this.bulkNode = draw.oneOf(blueprint.network().nodes());
        policies.forEach(simulation.masters()::offer);
        simulation.tap((frame, endNs) -> wireDigest = 31 * (31 * wireDigest + frame.id()) + endNs);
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
        return new Outcome(seed, beyond, faults, simulation.events(), wireDigest, violations);
    }

    private static Blueprint blueprint(Draw draw, SchedulingPolicy policy) throws BadInputException {
        Blueprint drawn;
        do {
            drawn = Blueprint.of(draw.network(policy.name()), policy, false);
        } while (!drawn.commission().fits());
        return drawn;
    }

    private void storm() {
        startBulk(bulkNode);
        if (blueprint.bus().errorsPerCycle() > 0) {
            network.faults().countErrors(false);
            network.faults().inject(new WindowErrors(blueprint.bus().errorsPerCycle(), WindowErrors.Aim.RANDOM, seed));
        }
        long endNs = network.nowNs() + STORMY_CYCLES * cycleNs;
        runCycles(4);
        while (network.nowNs() < endNs) {
            strike(random.nextInt(beyond ? 11 : 8));
            // Every other step follows closely, so that faults fall into the updates and takeovers of the one before.
            network.runUntil(network.nowNs() + random.nextLong(random.nextBoolean() ? 4 * cycleNs : 24 * cycleNs));
        }
        network.faults().clear();
    }

    private void strike(int kind) {
        String node = draw.oneOf(blueprint.network().nodes());
        switch (kind) {
            case 0, 1 -> change(draw.oneOf(blueprint.network().channels()));
            case 2 -> swap(draw.oneOf(policies));
            case 3 -> crash(node);
            case 4 ->
                simulation.masters().running().entrySet().stream()
                        .filter(master -> master.getValue().leads())
                        .findFirst()
                        .ifPresent(leader -> crash(leader.getKey()));
            case 5, 6 -> List.copyOf(faulty).stream().findFirst().ifPresent(this::restart);
            case 7 -> babble(node);
            case 8 -> {
                deal("bursts", "an error burst began");
                network.faults().burst(network.nowNs(), random.nextLong(3 * cycleNs));
            }
            case 9 -> {
                deal("omissions", "frames began to be missed and doubled");
                network.faults().inconsistencyRates(0.1, 0.05);
                network.after(
                        random.nextLong(10 * cycleNs), () -> network.faults().inconsistencyRates(0, 0));
            }
            default -> {
                deal("omissions", node + " was to miss a trigger");
                network.faults()
                        .once(
                                frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                                new Mishap.Omission(node::equals));
            }
        }
    }

    private void change(ChannelSpec was) {
        String node = was.publishers().get(0);
        if (!(was.traffic() instanceof Traffic.Soft)
                && !faulty.contains(node)
                && checkers.isAdmitted(node, was.subject())) {
            ChannelSpec wanted = draw.changed(was, Duration.ofNanos(cycleNs));
            deal("changes", node + " asked to change " + was.subject());
            ledger.onChange(node, wanted, simulation.change(node, wanted));
        }
    }

    private void swap(SchedulingPolicy policy) {
        deal("swaps", "the policy " + policy.name() + " was asked for");
        ledger.onSwap(policy.name(), simulation.masters().use(policy));
    }

    private void crash(String node) {
        if (simulation.host(node).isPresent() && (beyond || isCovered(node))) {
            deal("crashes", node + " crashed");
            faulty.add(node);
            simulation.crash(node);
        }
    }

    private void babble(String node) {
        if (!faulty.contains(node) && (beyond || isCovered(node))) {
            deal("babblers", node + " began to babble");
            faulty.add(node);
            simulation.babble(node);
            // Babbling is costly to simulate, so most of it is brief.
            if (random.nextInt(8) > 0) {
                network.after(
                        random.nextLong(12 * cycleNs), simulation.host(node).orElseThrow()::calm);
            }
        }
    }

    private void restart(String node) {
        if (beyond || isCovered(node)) {
            deal("restarts", node + " restarted");
            faulty.remove(node);
            simulation.restart(node);
            startBulk(node);
        }
    }

    /** The assumption: some other sound master leads or is in step, and no takeover is under way. */
    private boolean isCovered(String node) {
        Map<String, Master> masters = simulation.masters().running();
        return !masters.containsKey(node)
                || (masters.values().stream().anyMatch(Master::leads)
                        && masters.entrySet().stream()
                                .anyMatch(other -> !other.getKey().equals(node)
                                        && !faulty.contains(other.getKey())
                                        && other.getValue().overview().duty() != Overview.Duty.CATCHING_UP));
    }

    private void recover() {
        long endNs = network.nowNs() + RECOVERY_CYCLES * cycleNs;
        Optional<String> unsettled;
        int settledLooks = 0;
        do {
            List.copyOf(faulty).forEach(this::restart);
            runCycles(8);
            unsettled = checkers.unsettledMasters()
                    .or(checkers::waitingEndpoint)
                    .or(ledger::openChange)
                    .or(() -> faulty.stream().findFirst().map(node -> node + " could not be restarted safely"));
            settledLooks = unsettled.isEmpty() && checkers.disagreement().isEmpty() ? settledLooks + 1 : 0;
        } while (settledLooks < (beyond ? 8 : 2) && network.nowNs() < endNs);
        hold(Invariant.RECOVERY, unsettled);

        int bulkBefore = bulk.delivered();
        Optional<String> miss;
        // A subscriber that has lost a stream's description may take 512 cycles to ask for it again.
        do {
            Report settled = simulation.report();
            runCycles(CALM_CYCLES);
            miss = checkers.miss(settled);
        } while (((beyond && miss.isPresent()) || bulk.delivered() == bulkBefore) && network.nowNs() < endNs);
        hold(Invariant.RECOVERY, miss);
        hold(Invariant.RECOVERY, Optional.of("no bulk event arrives").filter(text -> bulk.delivered() == bulkBefore));
        hold(Invariant.REPLICAS_AGREE, checkers.disagreement());
        hold(Invariant.ONE_TAG, checkers.tagConflict());
        hold(Invariant.NO_CHANGE_LOST, ledger.lostChange(simulation.masters().overview(), checkers::isAdmitted));
        if (!beyond) {
            simulation.masters().running().values().stream()
                    .filter(Master::leads)
                    .forEach(leader -> hold(Invariant.NO_CHANGE_LOST, ledger.lostPolicy(leader.chosenPolicy())));
            hold(Invariant.DEADLINES_MET, checkers.miss(null));
        }
    }

    private void startBulk(String node) {
        if (node.equals(bulkNode)) {
            bulk.publishFrom(simulation.host(node).orElseThrow(), network, BULK_GAP_CYCLES * cycleNs);
        }
    }

    private void runCycles(int cycles) {
        network.runUntil(network.nowNs() + cycles * cycleNs);
    }

    private void deal(String kind, String what) {
        faults.merge(kind, 1, Integer::sum);
        simulation.note(what);
    }

    private void hold(Invariant invariant, Optional<String> wrong) {
        wrong.ifPresent(what -> violations.putIfAbsent(invariant, what));
    }
}
