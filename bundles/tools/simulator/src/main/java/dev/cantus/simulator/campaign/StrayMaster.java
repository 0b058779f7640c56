package dev.cantus.simulator.campaign;

import dev.cantus.master.Master;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.protocol.control.StrayReport;
import dev.cantus.simulator.time.Host;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;

/** A gateway with a master's file that nobody meant it to have joins the bus. The real masters then restart or stall. */
record StrayMaster(MasterTrial trial) implements MasterTrial.Episode {
    private static final long AWAY_NS = 1_200_000_000L;

    @Override
    public void play() {
        trial.deal("strays", "a stray master started");
        Host host = trial.network.start("stray");
        AtomicBoolean knows = new AtomicBoolean();
        Master stray = trial.simulation
                .masters()
                .startStray(host, trial.cycleNs * trial.random.nextInt(1, 3), new MasterObserver() {
                    @Override
                    public void stray(boolean now) {
                        knows.set(now);
                    }
                });
        BooleanSupplier named =
                () -> knows.get() && trial.happened("stray (node").isPresent();
        trial.hold(
                Invariant.STRAY_KEEPS_SILENT,
                Optional.of("it is not named on both gateways")
                        .filter(text -> !trial.await(
                                named, 2 * trial.times.answerNs() + 2L * StrayReport.INTERVAL_CYCLES * trial.cycleNs)));
        long awayNs = Math.max(AWAY_NS, 20 * trial.cycleNs);
        List<String> masters = trial.compiled.network().masters();
        boolean stalls = trial.random.nextBoolean();
        trial.reach(stalls ? "a stray beside masters that stall" : "a stray beside masters that restart", true);
        for (String name : masters) {
            if (stalls) {
                trial.simulation.host(name).orElseThrow().stall(Duration.ofNanos(awayNs));
            } else {
                trial.simulation.crash(name);
            }
        }
        trial.network.runUntil(trial.network.nowNs() + awayNs);
        for (String name : stalls ? List.<String>of() : masters) {
            trial.simulation.restart(name);
            trial.onRestart(name);
        }
        trial.runCycles(4);
        trial.hold(
                Invariant.STRAY_KEEPS_SILENT,
                Optional.of("it has sent triggers").filter(text -> stray.cycles() > 0));
    }
}
