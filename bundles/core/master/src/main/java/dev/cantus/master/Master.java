package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.replication.BackupDispatcher;
import dev.cantus.master.replication.BackupReplica;
import dev.cantus.master.replication.BackupScheduler;
import dev.cantus.master.replication.LostChangeRestorer;
import dev.cantus.master.replication.MasterCounters;
import dev.cantus.master.replication.MasterRole;
import dev.cantus.master.replication.PolicyVerifier;
import dev.cantus.master.replication.RightToLead;
import dev.cantus.master.replication.RoleEvent;
import dev.cantus.master.requests.SilentStreamDetector;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterState;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A master, put together: it leads, or is a backup, and goes from one to the other as the bus demands. Its methods are
 * for the planner's thread, unless they say otherwise, and its futures complete there.
 */
public final class Master {
    public static final int DEFAULT_PLAN_CYCLES = 4;

    private static final String NOT_LEADING = "this master is a backup; ask the one whose status says that it leads";

    private final NodeFacade facade;
    private final MasterSetup setup;
    private final MasterObserver observer;
    private final PolicyVerifier policies;
    private final ProvenRequirements initial;
    private final BusStarter starter;
    private final LostChangeRestorer restorer;
    private final MasterCounters counters = new MasterCounters();
    private int planCycles;
    private Duration reclaimAfter = SilentStreamDetector.DEFAULT_RECLAIM_AFTER;
    private @Nullable Leader leader;
    private BackupReplica replica;
    private @Nullable StoredTables stored;
    private Runnable wakePlanner = () -> {};
    private long cycleZeroNs;
    private boolean stray;
    private @Nullable MasterRole role;

    /**
     * Prepares a master on a node.
     *
     * @param planCycles how many cycles the planner builds at a time
     */
    public Master(
            NodeFacade facade,
            InitialTables initialTables,
            int planCycles,
            MasterSetup setup,
            MasterObserver observer) {
        this.facade = facade;
        this.setup = setup;
        this.observer = observer;
        this.planCycles = planCycles;
        this.policies = new PolicyVerifier(setup.runner(), setup.policies());
        this.initial = initialTables.proven();
        this.starter = new BusStarter(initial.rules(), setup, facade::nowNs);
        this.restorer = new LostChangeRestorer(facade, observer);
        Verdict<Update.Policy> policy = initial.rules().backups() == 0
                ? new Verdict.Fits<>(new Update.Policy(initial.policy().name(), 0))
                : policies.screen(initial.policy());
        this.replica = follow(
                new ReplicatedTables(
                        initialTables.roster(),
                        policy.fits() ? policy.get() : Update.Policy.FALLBACK,
                        0,
                        initial.rules().devices(),
                        observer),
                initial,
                false);
    }

    /** Returns for how long the first master of a new bus listens for another before it starts. */
    public static long listeningNs(BusRules rules) {
        return new RightToLead(rules.bus(), 0, rules.backups() == 0, false, true).listeningNs();
    }

    /**
     * Leads at once.
     *
     * @param firstCycleNs when the cycle of the initial tables starts, on the node's clock. Cycles that are past are skipped.
     * @param wakePlanner asks for a call of {@link #work}; it is run on the bus thread
     */
    public void start(long firstCycleNs, Runnable wakePlanner) {
        takeRole(false, true, false, wakePlanner);
        lead(replica.tables(), initial, LeaderSession.NONE_GONE, firstCycleNs);
    }

    /**
     * Starts as a backup, which leads afresh from its initial tables only if it finds no leader.
     *
     * @param inStep whether the leader is about to start from the very same tables
     */
    public void standBy(boolean inStep, Runnable wakePlanner) {
        takeRole(false, true, false, wakePlanner);
        ProvenRequirements inherited =
                ProvenRequirements.inherited(initial.rules(), initial.requirements(), initial.hardWindowNs());
        replica = follow(replica.tables(), inherited, inStep);
        BackupReplica.ReceivedState received = BackupReplica.ReceivedState.of(
                replica.tables(),
                new BackupScheduler(inherited, inherited.requirements().periodic()));
        onBus(bus -> {
            BackupDispatcher backup = bus.standBy();
            if (inStep) {
                backup.assume(received);
            }
        });
        replica.reportPolicy();
    }

    /**
     * Starts from what an earlier run has stored, in the place of the initial tables. It leads if it finds no leader.
     *
     * @param shared false if no other master can be on the bus, so that it need not listen for one
     */
    public void restart(StoredTables tables, boolean shared, Runnable wakePlanner) {
        stored = tables;
        takeRole(tables.establishes(initial.rules().bus()), shared, tables.stray(), wakePlanner);
        replica = follow(
                new ReplicatedTables(
                        tables.roster(),
                        new Update.Policy(tables.policy(), 0),
                        0,
                        initial.rules().devices(),
                        observer),
                initial,
                false);
        onBus(MasterRole::standBy);
    }

    /** From any thread: sends no more triggers. */
    public void stop() {
        facade.execute(node -> {
            Optional.ofNullable(role).ifPresent(MasterRole::stop);
            node.host(null);
        });
    }

    /** Does all that waits. */
    public void work() {
        for (RoleEvent event = counters.nextEvent(); event != null; event = counters.nextEvent()) {
            if (event instanceof RoleEvent.TookOver took) {
                takeOver(took.session());
            } else if (event instanceof RoleEvent.SteppedDown down) {
                stepDown(down.why());
            } else if (event instanceof RoleEvent.RankShared) {
                observer.rankShared();
            } else if (event instanceof RoleEvent.Stray found) {
                stray = found.stray();
                observer.stray(stray);
            } else if (event instanceof RoleEvent.NoLeader && leader == null) {
                startBus();
            } else if (leader == null) {
                replica.on(event);
            }
        }
        if (restorer.work(wakePlanner) && leader == null) {
            replica.save();
        }
        if (leader != null) {
            leader.work(() -> facade.execute(node -> {}));
        } else {
            replica.check(counters.leadersPage());
        }
    }

    public void setPlanCycles(int cycles) {
        planCycles = cycles;
        if (leader != null) {
            leader.planner.setPlanCycles(cycles);
        }
    }

    /** Sets for how long a stream may stay silent, after it should have been heard, before it is reclaimed. */
    public void setReclaimAfter(Duration time) {
        reclaimAfter = time;
        if (leader != null) {
            leader.silentStreams.setReclaimAfter(time);
        }
    }

    public boolean leads() {
        return leader != null;
    }

    public MasterState overview() {
        return leader != null ? leader.overview(restorer.problems()) : replica.overview(stray);
    }

    /** Returns the policy in force, which on a backup is the fallback. */
    public SchedulingPolicy policy() {
        return leader != null ? leader.planner.proven().policy() : FallbackPolicy.POLICY;
    }

    /** Returns the name of the policy that was last chosen for the bus. */
    public String chosenPolicy() {
        return tables().policy().name();
    }

    /** Returns whether this gateway has the very policy that was chosen. */
    public boolean hasChosenPolicy() {
        return policies.sameAs(tables().policy()).isPresent();
    }

    /** A policy has come or gone, which a backup reports. */
    public void policiesChanged() {
        if (leader == null) {
            replica.reportPolicy();
        }
    }

    /** Switches policy at a cycle boundary, if the live streams keep their deadlines under the new one. */
    public CompletableFuture<Answer> usePolicy(SchedulingPolicy policy) {
        Verdict<Update.Policy> update = policies.screen(policy);
        return update.fits() && leader != null
                ? leader.server.submit(update.get(), policy)
                : CompletableFuture.completedFuture(new Answer.Refused(update.fits() ? NOT_LEADING : update.reason()));
    }

    /** Returns the tables as they would be under a policy, or why it would be refused. It changes nothing. */
    public Verdict<MasterState> tryPolicy(SchedulingPolicy policy) {
        Leader leading = leader;
        return leading == null
                ? new Verdict.Unfit<>(NOT_LEADING)
                : policies.screen(policy).then(screened -> leading.preview(policy, overview()));
    }

    /** Makes every admission from now on allow for these devices, in place of any before. A refusal says what is wrong, and undoes nothing. */
    public CompletableFuture<Answer> declare(DeviceTraffic devices) {
        return leader == null ? CompletableFuture.completedFuture(Answer.granted()) : leader.declare(devices);
    }

    /** Goes on without the current policy, on the schedule that was proven. */
    public void setPolicyAside(String why) {
        if (leader != null) {
            leader.planner.setAside(why);
        }
    }

    /** Returns all that a later run needs, but whether it is a stray. Only a master with no backups resumes by the times. */
    public StoredTables toStore(Roster roster) {
        long cycle = leader != null ? leader.session.handoff().nextCycle() : 0;
        return new StoredTables(roster, chosenPolicy(), initial.rules().bus(), cycle, cycleZeroNs, false);
    }

    /** From any thread: returns whether another master has lately been heard with the rank of this one. */
    public boolean sharesRank() {
        return facade.nowNs() < counters.rankSharedUntilNs();
    }

    /** From any thread: returns how many triggers this master has sent. */
    public long cycles() {
        return counters.cycles();
    }

    /** From any thread: returns how many it could not send, because the host woke too late or the bus was down. */
    public long lostCycles() {
        return counters.lostCycles();
    }

    private ReplicatedTables tables() {
        return leader != null ? leader.tables : replica.tables();
    }

    private void takeRole(boolean established, boolean shared, boolean stray, Runnable wakePlanner) {
        this.wakePlanner = wakePlanner;
        this.stray = stray;
        RightToLead right = new RightToLead(
                initial.rules().bus(), setup.rank(), initial.rules().backups() == 0, established, shared);
        facade.execute(node -> {
            role = new MasterRole(node, right, stray, counters, wakePlanner);
            node.host(role);
        });
    }

    private void onBus(Consumer<MasterRole> action) {
        facade.execute(node -> Optional.ofNullable(role).ifPresent(action));
    }

    private void lead(ReplicatedTables tables, ProvenRequirements proven, int goneRank, long firstCycleNs) {
        MutableRoster rows = tables.rows();
        int number = rows.enrol(facade.name());
        if (number == MutableRoster.NONE_LEFT) {
            throw new IllegalStateException("no node number is left for the master");
        }
        LeaderSession session =
                LeaderSession.of(proven, proven.requirements().periodic(), setup.rank(), tables.revision(), goneRank);
        begin(session, tables);
        cycleZeroNs =
                firstCycleNs - session.start().end() * proven.rules().bus().cycleNs();
        if (goneRank == LeaderSession.ALL_GONE) {
            requireNonNull(leader).server.assignKnownNodes(number);
        }
        int epoch = rows.epoch();
        int nodes = rows.nodeCount();
        onBus(bus -> bus.lead(session, epoch, number, nodes, firstCycleNs));
    }

    private void takeOver(LeaderSession session) {
        begin(session, replica.tables());
        observer.tookOver(false);
    }

    private void startBus() {
        StartingTables start = starter.start(
                        replica.tables(), replica.proven().rules().devices(), stored)
                .orElse(null);
        if (start == null) {
            return;
        }
        stored = null;
        InitialTables tables = start.tables();
        lead(
                new ReplicatedTables(
                        tables.roster(),
                        replica.tables().policy(),
                        0,
                        tables.proven().rules().devices(),
                        observer),
                tables.proven(),
                LeaderSession.ALL_GONE,
                start.firstCycleNs());
        tables.refusals()
                .forEach((wish, why) -> restorer.report(
                        wish.announcement().subject() + " from " + wish.node() + " no longer fits: " + why));
        observer.tookOver(true);
    }

    private void begin(LeaderSession session, ReplicatedTables tables) {
        Leader next = new Leader(
                session,
                tables,
                new Planner(
                        session.start(), session.handoff(), planCycles, setup.runner(), setup.secondRunner(), observer),
                policies,
                observer,
                facade.losses());
        next.silentStreams.setReclaimAfter(reclaimAfter);
        leader = next;
    }

    private void stepDown(String why) {
        Leader deposed = leader;
        leader = null;
        replica = deposed != null
                ? follow(deposed.tables, deposed.planner.proven().withoutPolicy(), false)
                : follow(replica.tables(), replica.proven(), false);
        if (deposed != null) {
            deposed.server.abandon();
            observer.steppedDown(why);
        } else {
            observer.outOfStep("it has missed a trigger");
        }
    }

    private BackupReplica follow(ReplicatedTables tables, ProvenRequirements proven, boolean inStep) {
        return new BackupReplica(
                tables,
                proven.withoutPolicy(),
                inStep,
                policies,
                restorer,
                observer,
                action -> onBus(bus -> bus.ifStandingBy(action)));
    }
}
