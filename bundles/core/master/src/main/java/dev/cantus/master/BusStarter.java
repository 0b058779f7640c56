package dev.cantus.master;

import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides how a master starts a bus that has no leader. It runs on the planner's thread. */
final class BusStarter {
    /** After a restart, deployed policies come later than the master. Streams that need one are worth so long a wait. */
    private static final long POLICY_WAIT_NS = 10_000_000_000L;

    private long firstAskedNs = Long.MAX_VALUE;
    private boolean waiting;
    private final BusRules configured;
    private final MasterSetup setup;
    private final LongSupplier time;

    BusStarter(BusRules configured, MasterSetup setup, LongSupplier time) {
        this.configured = configured;
        this.setup = setup;
        this.time = time;
    }

    /**
     * Returns nothing while it waits for the chosen policy.
     *
     * @param stored what it may resume from, if it has not been on the bus since that was stored
     */
    Optional<StartingTables> start(ReplicatedTables last, DeviceTraffic devices, @Nullable StoredTables stored) {
        long nowNs = time.getAsLong();
        firstAskedNs = Math.min(firstAskedNs, nowNs);
        String name = last.policy().name();
        Optional<SchedulingPolicy> chosen = setup.policies().apply(name);
        boolean mayCome =
                chosen.isEmpty() && !name.equals(FallbackPolicy.POLICY.name()) && nowNs - firstAskedNs < POLICY_WAIT_NS;
        if (waiting && mayCome) {
            return Optional.empty();
        }
        List<SchedulingPolicy> policies =
                Stream.concat(Stream.of(FallbackPolicy.POLICY), chosen.stream()).toList();
        Roster roster = last.rows().roster();
        // Its tables may be older than what the nodes have, so in a new epoch they all ask again.
        int epoch = (roster.epoch()
                        + 1
                        + setup.rank()
                        + LeaderPage.MAX_MASTERS * (int) Math.floorMod(nowNs / 1000, 1L << 20))
                % ControlWord.EPOCHS;
        Optional<StartingTables> start = Optional.ofNullable(stored)
                .flatMap(tables -> StartingTables.resuming(tables, configured, policies, setup.runner(), nowNs))
                .or(() -> StartingTables.afresh(
                        roster, epoch, configured.beside(devices), policies, setup.runner(), time))
                .or(() -> StartingTables.afresh(roster, epoch, configured, policies, setup.runner(), time));
        waiting = mayCome
                && start.stream().anyMatch(found -> !found.tables().refusals().isEmpty());
        firstAskedNs = waiting ? firstAskedNs : Long.MAX_VALUE;
        return waiting ? Optional.empty() : start;
    }
}
