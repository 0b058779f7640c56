package dev.cantus.simulator.campaign;

import dev.cantus.master.Master;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.time.WindowErrors;
import dev.cantus.transport.virtual.TransmissionFault;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * The trial of a bus with replicated masters, whose streams and policy are changed while they are harmed.
 *
 * <p>It has two to four masters. A third of the seeds go beyond the fault hypothesis, with bursts, omissions,
 * duplicates and the loss of every master; the chosen policy must survive only within it. The bus has recovered when
 * it has one leader, all backups in step, every request answered, and a calm stretch in which every stream delivers
 * and none misses.
 */
final class MasterTrial extends Trial {
    private static final int STORMY_CYCLES = 120;
    private static final int RECOVERY_CYCLES = 1500;
    private static final int CALM_CYCLES = 24;
    private static final int BULK_GAP_CYCLES = 12;

    private final List<SchedulingPolicy> policies;
    private final Ledger ledger;
    private final BulkCheck bulk;
    private final String bulkNode;

    private MasterTrial(
            long seed, Random random, boolean beyond, CompiledNetwork compiled, List<SchedulingPolicy> policies) {
        super(
                seed,
                random,
                beyond,
                compiled,
                random.nextBoolean() ? Masters.Outfitter.PLAIN : Masters.Outfitter.FAIL_SILENT);
        this.policies = policies;
        this.ledger = new Ledger(compiled.policy().name());
        this.bulk = new BulkCheck(network.start("checker"), violations::putIfAbsent);
        this.bulkNode = draw.oneOf(compiled.network().nodes());
        policies.forEach(simulation.masters()::offer);
    }

    static MasterTrial of(long seed, List<SchedulingPolicy> policies) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Draw draw = new Draw(random);
        boolean beyond = random.nextInt(3) == 0;
        SchedulingPolicy policy = draw.oneOf(policies);
        CompiledNetwork drawn;
        do {
            drawn = admit(draw.network(policy.name()), policy);
        } while (!drawn.commission().fits());
        return new MasterTrial(seed, random, beyond, drawn, policies);
    }

    @Override
    void storm() {
        onRestart(bulkNode);
        if (compiled.bus().errorsPerCycle() > 0) {
            network.faults().countErrors(false);
            network.faults().inject(new WindowErrors(compiled.bus().errorsPerCycle(), WindowErrors.Aim.RANDOM, seed));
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
        String node = draw.oneOf(compiled.network().nodes());
        switch (kind) {
            case 0, 1 -> change(draw.oneOf(compiled.network().channels()));
            case 2 -> swap(draw.oneOf(policies));
            case 3 -> crash(node);
            case 4 ->
                simulation.masters().running().entrySet().stream()
                        .filter(master -> master.getValue().leads())
                        .findFirst()
                        .ifPresent(leader -> crash(leader.getKey()));
            case 5, 6 -> List.copyOf(faulty).stream().findFirst().ifPresent(this::restart);
            case 7 -> babble(node);
            case 8 -> burst();
            case 9 -> omit();
            default -> {
                deal("omissions", node + " was to miss a trigger");
                network.faults()
                        .once(
                                frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                                new TransmissionFault.Omission(node::equals));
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

    /** The assumption: some other sound master leads or is in step, and no takeover is under way. */
    @Override
    boolean isCovered(String node) {
        Map<String, Master> masters = simulation.masters().running();
        return !masters.containsKey(node)
                || (masters.values().stream().anyMatch(Master::leads)
                        && masters.entrySet().stream()
                                .anyMatch(other -> !other.getKey().equals(node)
                                        && !faulty.contains(other.getKey())
                                        && other.getValue().overview().duty() != MasterState.Duty.CATCHING_UP));
    }

    @Override
    void recover() {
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

    @Override
    void onRestart(String node) {
        if (node.equals(bulkNode)) {
            bulk.publishFrom(simulation.host(node).orElseThrow(), network, BULK_GAP_CYCLES * cycleNs);
        }
    }
}
