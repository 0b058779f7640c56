package dev.cantus.simulator.time;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.channels.Channels;
import dev.cantus.master.Master;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.NodeFactory;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A simulated gateway: a node, its applications' channels, and perhaps a master. */
public final class Host implements Timer {
    /** One wake-up in so many takes the whole budget, so that the worst case is more than a theory. */
    private static final int WORST_ONE_IN = 8;

    private final VirtualNetwork network;
    private final SplittableRandom random;
    private final DriftingClock clock;
    private final ExposedTransport transport;
    private final long budgetNs;
    private final Node node;

    private final Channels channels;
    private @Nullable Master master;
    private @Nullable Babbler babbler;
    private boolean hasBabbled;
    private boolean guarded = true;
    private boolean plannerWoken;
    private long wakeNs;
    private long stalledUntilNs;
    private long plannerStalledUntilNs;

    Host(
            VirtualNetwork network,
            String name,
            CanTransport transport,
            DriftingClock clock,
            NodeFactory.Group nodes,
            Executor handlers,
            SplittableRandom random) {
        this.network = network;
        this.random = random;
        this.clock = clock;
        this.transport = new ExposedTransport(transport);
        this.budgetNs =
                transport.controller().latencyNs() > 0 ? transport.controller().latencyNs() : network.hostLatencyNs();

        this.node = nodes.newNode(name, this.transport, this::nowNs, () -> wakeAfter(network.nowNs()));
        this.channels = new Channels(node.facade(), handlers);
        this.wakeNs = network.nowNs();
    }

    /** Returns the time by this host's clock. */
    public long nowNs() {
        return clock.localNs(network.nowNs());
    }

    /** Returns what this host's clock shows at a true time. */
    public long localNs(long trueNs) {
        return clock.localNs(trueNs);
    }

    /** The delay is by this host's clock. */
    @Override
    public void after(long delayNs, Runnable action) {
        network.after(Math.max(0, clock.trueNs(nowNs() + delayNs) - network.nowNs()), () -> runOnceAwake(action));
    }

    private void runOnceAwake(Runnable action) {
        if (network.nowNs() < stalledUntilNs) {
            network.after(stalledUntilNs - network.nowNs(), () -> runOnceAwake(action));
        } else {
            action.run();
        }
    }

    public NodeFacade facade() {
        return node.facade();
    }

    public Channels channels() {
        return channels;
    }

    /** Makes this host the master. */
    public Master lead(InitialTables commission, int planCycles, MasterObserver observer) {
        return lead(commission, planCycles, observer, network.nowNs());
    }

    /** Makes this host the master, with the commission's cycle starting at a given true time. */
    public Master lead(InitialTables commission, int planCycles, MasterObserver observer, long firstCycleNs) {
        Master started = master(commission, planCycles, MasterSetup.alone(PolicyRunner.INLINE), observer);
        started.start(clock.localNs(firstCycleNs), this::wakePlanner);
        return started;
    }

    /** Gives this host a master, which has yet to be started with {@link #wakePlanner}. */
    public Master master(InitialTables commission, int planCycles, MasterSetup setup, MasterObserver observer) {
        master = new Master(facade(), commission, planCycles, setup, observer);
        return master;
    }

    /** Has the master do its work when the host next runs. */
    public void wakePlanner() {
        plannerWoken = true;
    }

    /** Keeps the host from doing anything for a while, whatever the budget. Its controller goes on. */
    public void stall(Duration time) {
        stalledUntilNs = Math.max(stalledUntilNs, network.nowNs() + time.toNanos());
    }

    /** Keeps the planner's thread from running for a while. */
    public void stallPlanner(Duration time) {
        plannerStalledUntilNs = network.nowNs() + time.toNanos();
    }

    /** Offers the guardian data frames without pause, under any identifier, until the host crashes or is calmed. */
    public void babble() {
        hasBabbled = true;
        babbler = new Babbler(node, random.split());
        wakeAfter(network.nowNs());
    }

    /** Stops babbling. */
    public void calm() {
        babbler = null;
    }

    /** Has a babbler go round the guardian, to show what that prevents. */
    public void disableGuardian() {
        guarded = false;
    }

    /** Falls silent at once and for good. */
    public void crash() {
        network.remove(this);
        node.close();
        channels.close(false);
    }

    /** Returns how many frames the guardian has blocked although the host has never been made to babble. */
    long wronglyBlocked() {
        return hasBabbled ? 0 : facade().health().blockedFrames();
    }

    long wakeNs() {
        return Math.max(wakeNs, stalledUntilNs);
    }

    void onFrame(CanFrame frame, long endNs) {
        if (!node.canLeave(frame)) {
            wakeAfter(endNs);
        }
    }

    void wakeAfter(long eventNs) {
        if (wakeNs > eventNs) {

            long lateNs = budgetNs == 0 || random.nextInt(WORST_ONE_IN) == 0 ? budgetNs : random.nextLong(budgetNs);
            wakeNs = Math.min(wakeNs, eventNs + lateNs);
        }
    }

    void work(long nowNs) {
        if (wakeNs() > nowNs) {
            return;
        }
        wakeNs = CanPort.NEVER;
        node.work(nowNs());
        if (node.dueNs() != CanPort.NEVER) {
            wakeAfter(Math.max(nowNs, clock.trueNs(Math.max(nowNs(), node.dueNs()))));
        }
        if (babbler != null) {
            wakeAfter(clock.trueNs(babbler.work(guarded ? node.port() : transport.port(), nowNs())));
        }
        if (plannerWoken && master != null && nowNs >= plannerStalledUntilNs) {
            plannerWoken = false;
            master.work();
        }
    }
}
