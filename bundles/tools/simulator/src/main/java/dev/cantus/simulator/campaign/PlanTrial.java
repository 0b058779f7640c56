package dev.cantus.simulator.campaign;

import dev.cantus.masterless.plan.Plan;
import dev.cantus.network.BusSettings;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.ExternalNode;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.time.SpacedErrors;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * The trial of a bus with no master, in which nodes crash, restart and babble, the giver of the time among them.
 *
 * <p>It has two to six nodes. The hypothesis is that one sound node with a periodic stream stays up, and within it no
 * hard event may miss or exceed its worst case. Beyond it come bursts, omissions, stalled hosts and nodes with no
 * clock.
 */
final class PlanTrial extends Trial {
    private static final int STORMY_ROUNDS = 30;
    private static final int RECOVERY_ROUNDS = 400;
    private static final int CALM_ROUNDS = 6;

    private final Plan plan;
    private final Set<String> babblers = new HashSet<>();

    private PlanTrial(long seed, Random random, CompiledNetwork compiled, boolean beyond) {
        super(seed, random, beyond, compiled, Masters.Outfitter.PLAIN, false, ExternalNode.Factory.NONE);
        this.plan = compiled.plan().orElseThrow();
    }

    static PlanTrial of(long seed, BusSettings.Timing timing) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Draw draw = new Draw(random);
        boolean beyond = random.nextInt(3) == 0;
        CompiledNetwork drawn;
        do {
            drawn = admit(draw.masterless(timing, beyond), FallbackPolicy.POLICY);
        } while (drawn.plan().orElseThrow().periodicNs() == 0);
        return new PlanTrial(seed, random, drawn, beyond);
    }

    @Override
    void storm() {
        long spanNs = !plan.isCalendar()
                ? plan.roundNs()
                : plan.timeSlots().stream()
                                .mapToLong(slot -> slot.endNs() - slot.startNs())
                                .max()
                                .orElseThrow()
                        + plan.members() * plan.bus().longestFrameNs();
        network.faults().countErrors(false);
        network.faults().inject(new SpacedErrors(plan.bus().errorsPerCycle(), spanNs, seed));
        runCycles(8);
        for (long endNs = network.nowNs() + STORMY_ROUNDS * cycleNs; network.nowNs() < endNs; ) {
            strike(
                    random.nextInt(beyond ? 10 : 7),
                    draw.oneOf(compiled.network().nodes()));
            network.runUntil(network.nowNs() + random.nextLong(random.nextBoolean() ? cycleNs : 6 * cycleNs));
        }
        network.faults().clear();
    }

    private void strike(int kind, String node) {
        switch (kind) {
            case 0, 1 -> crash(node);
            case 2 ->
                compiled.network().nodes().stream()
                        .filter(name -> !faulty.contains(name))
                        .findFirst()
                        .ifPresent(this::crash);
            case 3, 4, 5 -> List.copyOf(faulty).stream().findFirst().ifPresent(this::restart);
            case 6 -> babble(node);
            case 7 -> burst();
            case 8 -> omit();
            default ->
                simulation.host(node).ifPresent(host -> {
                    deal("stalls", node + " stalled");
                    host.stall(Duration.ofNanos(random.nextLong(4 * cycleNs)));
                });
        }
    }

    /** The assumption: some other sound node is running, and so keeps the time. */
    @Override
    boolean isCovered(String node) {
        return compiled.streams().stream()
                .filter(stream -> stream.wish().announcement().terms() instanceof Terms.Periodic)
                .map(CompiledNetwork.RequestedStream::wish)
                .anyMatch(wish -> !wish.node().equals(node)
                        && !faulty.contains(wish.node())
                        && checkers.isAdmitted(wish.node(), wish.announcement().subject()));
    }

    @Override
    void onBabble(String node) {
        babblers.add(node);
    }

    @Override
    void recover() {
        long endNs = network.nowNs() + RECOVERY_ROUNDS * cycleNs;
        Optional<String> unwell;
        do {
            List.copyOf(faulty).forEach(this::restart);
            runCycles(CALM_ROUNDS);
            Report settled = simulation.report();
            runCycles(CALM_ROUNDS);
            unwell = checkers.waitingEndpoint().or(checkers::warning).or(() -> checkers.miss(settled));
        } while (unwell.isPresent() && network.nowNs() < endNs);
        hold(Invariant.RECOVERY, unwell);
        if (!beyond) {
            hold(Invariant.DEADLINES_MET, checkers.miss(null).or(() -> checkers.overBound(babblers)));
        }
    }
}
