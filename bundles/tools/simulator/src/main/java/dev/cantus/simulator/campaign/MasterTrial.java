package dev.cantus.simulator.campaign;

import dev.cantus.can.CanFrame;
import dev.cantus.master.Master;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.ControlTimes;
import dev.cantus.simulator.ExternalNode;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.WindowErrors;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import dev.cantus.transport.virtual.TransmissionFault;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The trial of a bus with one to four masters, whose streams and policy are changed while they are harmed.
 *
 * <p>A quarter of the seeds start cold. A third go beyond the fault hypothesis, with bursts, stalls, omissions, duplicates and the
 * loss of every master; the chosen policy must survive only within it. The bus has recovered when it has one leader, all
 * backups in step, every request answered, and a calm stretch in which every stream delivers and none misses. A host then
 * stalls. Half of the seeds go through one more {@link Episode}, and must recover again.
 */
final class MasterTrial extends Trial {
    /** Something that is done to a bus that is well. */
    interface Episode {
        void play();
    }

    static final int STORMY_CYCLES = 120;
    private static final int RECOVERY_CYCLES = 1500;
    private static final int BULK_GAP_CYCLES = 12;
    private static final int LOOK_CYCLES = 8;

    /** A subscriber expects a new stream only after this long. */
    private static final long START_UP_NS = 1_000_000_000L;

    final ControlTimes times;
    final Ledger ledger;
    final List<SchedulingPolicy> policies;
    final Host checker;

    private final BulkCheck bulk;
    private final String bulkNode;
    private final boolean cold;
    private final int calmCycles;
    private @Nullable Report baseline;
    private boolean masterBabbled;

    private MasterTrial(
            long seed,
            Random random,
            boolean beyond,
            boolean cold,
            CompiledNetwork compiled,
            List<SchedulingPolicy> policies,
            ExternalNode.Factory external) {
        super(
                seed,
                random,
                beyond,
                compiled,
                random.nextInt(4) > 0 || compiled.rules().backups() == 0
                        ? Masters.Outfitter.PLAIN
                        : Masters.Outfitter.FAIL_SILENT,
                cold,
                external);
        this.policies = policies;
        this.cold = cold;
        this.times = ControlTimes.of(compiled).orElseThrow();
        this.ledger = new Ledger(compiled.policy().name(), network::nowNs);
        this.checker = network.start("checker");
        this.bulk = new BulkCheck(checker, violations::putIfAbsent);
        this.bulkNode = draw.bulkPublisher(compiled.network(), external);
        this.calmCycles = 24 * (1 + compiled.nodes().size() / 6);
        policies.forEach(simulation.masters()::offer);
    }

    static MasterTrial drawn(long seed, List<SchedulingPolicy> policies, ExternalNode.Factory external) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Draw draw = new Draw(random);
        boolean beyond = random.nextInt(3) == 0;
        SchedulingPolicy policy = draw.oneOf(policies);
        CompiledNetwork drawn;
        do {
            drawn = admit(external.equip(draw.network(policy.name())), policy);
        } while (!drawn.commission().fits()
                || drawn.refusals() == drawn.streams().size());
        boolean cold =
                random.nextInt(4) == 0 || drawn.network().nodes().stream().anyMatch(external::runs);
        return new MasterTrial(seed, random, beyond, cold, drawn, policies, external);
    }

    @Override
    void storm() {
        noteKindOfBus();
        if (cold) {
            awaitStreams(times.powerOnNs(), "a cold start");
            settle();
            baseline = simulation.report();
        }
        onRestart(bulkNode);
        if (compiled.bus().errorsPerCycle() > 0) {
            network.faults().countErrors(false);
            network.faults().inject(new WindowErrors(compiled.bus().errorsPerCycle(), WindowErrors.Aim.RANDOM, seed));
        }
        long endNs = network.nowNs() + STORMY_CYCLES * cycleNs;
        runCycles(4);
        while (network.nowNs() < endNs) {
            strike(random.nextInt(beyond ? 12 : 8));
            // Every other step follows closely, so that faults fall into the updates and takeovers of the one before.
            network.runUntil(network.nowNs() + random.nextLong(random.nextBoolean() ? 4 * cycleNs : 24 * cycleNs));
        }
        network.faults().clear();
    }

    @Override
    void recover() {
        settle();
        judgeCalm(beyond);
        if (!beyond) {
            judgePolicy();
            hold(Invariant.DEADLINES_MET, checkers.miss(baseline));
            hold(Invariant.ANSWERED_IN_TIME, ledger.slowAnswer(times.answerNs()));
            hold(Invariant.BACKUPS_STAY_IN_STEP, happened("fell out of step").filter(event -> !masterBabbled));
        }
        if (violations.isEmpty()) {
            new HostStall(this).play();
            settle();
        }
        if (violations.isEmpty() && random.nextBoolean()) {
            List<Episode> episodes =
                    List.of(new PowerCut(this), new PowerCut(this), new StrayMaster(this), new FaultyFirmware(this));
            draw.oneOf(episodes).play();
            settle();
            judgeCalm(true);
        }
        reach("a takeover", happened("had taken over").isPresent());
        reach("a backup that catches up", happened("was in step").isPresent());
        reach("a refused change", happened("was refused").isPresent());
        reach("a restored change", happened(" restored ").isPresent());
    }

    /** Runs until every stream has run, or is refused because others came first. */
    void awaitStreams(long withinNs, String after) {
        long endNs = network.nowNs() + withinNs;
        reach(after, true);
        while (!simulation.isEveryStreamRunningOrRefused() && network.nowNs() < endNs) {
            runCycles(LOOK_CYCLES);
        }
        hold(
                Invariant.STARTS_IN_TIME,
                Optional.of("some have not run " + Units.time(withinNs) + " after " + after)
                        .filter(text -> !simulation.isEveryStreamRunningOrRefused()));
    }

    /** Runs until something is so, for at most so long, and returns whether it is. */
    boolean await(BooleanSupplier condition, long withinNs) {
        for (long endNs = network.nowNs() + withinNs; !condition.getAsBoolean() && network.nowNs() < endNs; ) {
            runCycles(LOOK_CYCLES / 2);
        }
        return condition.getAsBoolean();
    }

    Optional<String> leader() {
        return simulation.masters().running().entrySet().stream()
                .filter(master -> master.getValue().leads())
                .map(Map.Entry::getKey)
                .findFirst();
    }

    Optional<String> happened(String what) {
        return simulation.events().stream()
                .filter(event -> event.contains(what))
                .findFirst();
    }

    void judgePolicy() {
        leader().map(simulation.masters().running()::get)
                .ifPresent(leader -> hold(Invariant.NO_CHANGE_LOST, ledger.lostPolicy(leader.chosenPolicy())));
    }

    /** Restarts every faulty node, and runs until the masters agree and no request is open. */
    void settle() {
        long endNs = network.nowNs() + recoveryNs();
        Optional<String> unsettled;
        int settledLooks = 0;
        do {
            List.copyOf(faulty).forEach(this::restart);
            runCycles(LOOK_CYCLES);
            unsettled = checkers.unsettledMasters()
                    .or(checkers::waitingEndpoint)
                    .or(ledger::openChange)
                    .or(() -> faulty.stream().findFirst().map(node -> node + " could not be restarted safely"));
            settledLooks = unsettled.isEmpty() && checkers.disagreement().isEmpty() ? settledLooks + 1 : 0;
        } while (settledLooks < (beyond ? 8 : 2) && network.nowNs() < endNs);
        hold(Invariant.RECOVERY, unsettled);
    }

    private void judgeCalm(boolean mayStillMiss) {
        long endNs = network.nowNs() + recoveryNs();
        int bulkBefore = bulk.delivered();
        Optional<String> miss;
        // A subscriber that has lost a stream's description may take 512 cycles to ask for it again.
        do {
            Report settled = simulation.report();
            runCycles(calmCycles);
            miss = checkers.miss(settled);
        } while (((mayStillMiss && miss.isPresent())
                        || bulk.delivered() == bulkBefore
                        || checkers.disagreement().isPresent())
                && network.nowNs() < endNs);
        hold(Invariant.RECOVERY, miss);
        hold(Invariant.RECOVERY, Optional.of("no bulk event arrives").filter(text -> bulk.delivered() == bulkBefore));
        hold(Invariant.REPLICAS_AGREE, checkers.disagreement());
        hold(Invariant.ONE_TAG, checkers.tagConflict());
        hold(Invariant.NO_CHANGE_LOST, ledger.lostChange(simulation.masters().overview(), checkers::isAdmitted));
    }

    private long recoveryNs() {
        return RECOVERY_CYCLES * cycleNs + times.powerOnNs() + START_UP_NS;
    }

    private void noteKindOfBus() {
        BusParameters bus = compiled.bus();
        simulation.note("the bus was %s%s, with a cycle of %s, a control budget of %s, a host latency of %s, %s and %s"
                .formatted(
                        Wording.bus(bus.timing()),
                        bus.abortable() ? "" : " and could not abort",
                        Units.time(cycleNs),
                        Wording.count(bus.controlFrames(), "frame"),
                        Units.time(bus.hostLatencyNs()),
                        Wording.count(1 + compiled.rules().backups(), "master"),
                        Wording.count(compiled.network().nodes().size(), "node")));
        reach("a bus that cannot abort", !bus.abortable());
        reach("a control budget of one frame", bus.controlFrames() == 1);
        reach("CAN FD", bus.timing().fd());
        reach("50 kbit/s or less", bus.timing().bitrate() <= 50_000);
        reach("a host latency of 1 ms or more", bus.hostLatencyNs() >= 1_000_000);
        reach(
                "a hard window of one frame",
                compiled.commission().get().proven().hardWindowNs() < 2 * bus.frameNs(CanFrame.CLASSIC_BYTES));
        reach(Wording.count(1 + compiled.rules().backups(), "master"), true);
        reach("more than 16 nodes", compiled.network().nodes().size() > 16);
        reach("a controller that pauses", !compiled.network().controllers().isEmpty());
        reach("plain devices", !compiled.network().devices().isEmpty());
    }

    private void strike(int kind) {
        String node = draw.oneOf(compiled.network().nodes());
        switch (kind) {
            case 0, 1 -> change(draw.oneOf(compiled.network().channels()));
            case 2 -> {
                var unused = swap(draw.oneOf(policies));
            }
            case 3 -> crash(node);
            case 4 -> leader().ifPresent(this::crash);
            case 5, 6 -> List.copyOf(faulty).stream().findFirst().ifPresent(this::restart);
            case 7 -> babble(node);
            case 8 -> burst();
            case 9 -> omit();
            case 10 -> stall(node, random.nextLong(12 * cycleNs));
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
            simulation
                    .external(node)
                    .ifPresentOrElse(
                            external -> external.change(wanted),
                            () -> ledger.onChange(node, wanted, simulation.change(node, wanted)));
        }
    }

    CompletableFuture<Optional<String>> swap(SchedulingPolicy policy) {
        deal("swaps", "the policy " + policy.name() + " was asked for");
        CompletableFuture<Optional<String>> refusal = simulation.masters().use(policy);
        ledger.onSwap(policy.name(), refusal);
        return refusal;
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

    /** Its reports may not get past its own babbling. */
    @Override
    void onBabble(String node) {
        masterBabbled |= compiled.network().masters().contains(node);
    }

    @Override
    void onRestart(String node) {
        if (node.equals(bulkNode)) {
            bulk.publishFrom(simulation.host(node).orElseThrow(), network, BULK_GAP_CYCLES * cycleNs);
        }
    }
}
