package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Signal;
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
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A master, put together: it leads, or is a backup, and goes from one to the other as the bus demands. Its methods are
 * for the planner's thread, unless they say otherwise, and its futures complete there.
 */
public final class Master {
    public static final int DEFAULT_PLAN_CYCLES = 4;
    public static final Duration DEFAULT_RECLAIM_AFTER = Duration.ofSeconds(30);

    private static final String NOT_LEADING = "this master is a backup; ask the one whose status says that it leads";

    /** Is told, on the planner's thread, what the master has decided or, as a backup, learnt. */
    public interface Observer {
        /** The roster has changed. No node hears of that before this returns, so it is the moment to store it. */
        default void changed(Supplier<Roster> roster) {}

        default void joined(int node, String name) {}

        default void admitted(Roster.Entry entry) {}

        default void removed(Roster.Entry entry, Notice.Gone.Why why) {}

        default void refused(Request request, String reason) {}

        default void silent(Roster.Entry entry) {}

        default void policyChosen(String name) {}

        default void policySetAside(String name, String why) {}

        /** It leads now, on the fallback. That is the moment to ask for the chosen policy. */
        default void tookOver(boolean afresh) {}

        default void steppedDown(String why) {}

        /** Another master has its rank, so at most one of the two can be counted on. */
        default void rankShared() {}

        default void inStep() {}

        default void outOfStep(String why) {}
    }

    /**
     * How a master stands among the others, and what it runs its policies with.
     *
     * @param rank its turn among the masters, from 0
     * @param twinGuard runs the second planner of a fail-silent master; null for any other
     * @param policies finds one of this gateway's policies by name
     */
    public record Setup(
            int rank,
            PolicyGuard guard,
            @Nullable PolicyGuard twinGuard,
            Function<String, Optional<SchedulingPolicy>> policies) {
        public static Setup alone(PolicyGuard guard) {
            return new Setup(0, guard, null, name -> Optional.empty());
        }
    }

    private final NodeFacade facade;
    private final Setup setup;
    private final Observer observer;
    private final PolicyStock policies;
    private final ProvenRequirements commissioned;
    private final Seat.Tally tally = new Seat.Tally();
    private int planCycles;
    private Duration reclaimAfter = DEFAULT_RECLAIM_AFTER;
    private @Nullable Leader leader;
    private Replica replica;
    private @Nullable Seat seat;

    /**
     * Prepares a master on a node.
     *
     * @param planCycles how many cycles the planner builds at a time
     */
    public Master(NodeFacade facade, Commission commission, int planCycles, Setup setup, Observer observer) {
        this.facade = facade;
        this.setup = setup;
        this.observer = observer;
        this.planCycles = planCycles;
        this.policies = new PolicyStock(setup.guard(), setup.policies());
        this.commissioned = commission.timetable();
        Verdict<Update.Policy> policy = commissioned.rules().backups() == 0
                ? new Verdict.Fits<>(new Update.Policy(commissioned.policy().name(), 0))
                : policies.screen(commissioned.policy());
        this.replica = follow(
                new Tables(
                        commission.roster(),
                        policy.fits() ? policy.get() : Update.Policy.FALLBACK,
                        0,
                        commissioned.rules().devices(),
                        observer),
                commissioned,
                false);
    }

    /**
     * Leads at once.
     *
     * @param firstCycleNs when the commission's cycle starts, on the node's clock. Cycles that are past are skipped.
     * @param wakePlanner asks for a call of {@link #work}; it is run on the bus thread
     */
    public void start(long firstCycleNs, Runnable wakePlanner) {
        takeSeat(wakePlanner);
        lead(replica.tables(), commissioned, Term.NONE_GONE, firstCycleNs);
    }

    /**
     * Starts as a backup, which leads afresh from its commission only if it finds no leader.
     *
     * @param inStep whether the leader is about to start from the very same commission
     */
    public void standBy(boolean inStep, Runnable wakePlanner) {
        takeSeat(wakePlanner);
        ProvenRequirements inherited = ProvenRequirements.inherited(
                commissioned.rules(), commissioned.requirements(), commissioned.hardWindowNs());
        replica = follow(replica.tables(), inherited, inStep);
        Replica.Draft draft = Replica.Draft.of(
                replica.tables(), new Shadow(inherited, inherited.requirements().periodic()));
        onBus(bus -> {
            Standby standby = bus.standBy();
            if (inStep) {
                standby.assume(draft);
            }
        });
        replica.reportPolicy();
    }

    /** From any thread: sends no more triggers. */
    public void stop() {
        facade.execute(node -> {
            Optional.ofNullable(seat).ifPresent(Seat::stop);
            node.host(null);
        });
    }

    /** Does all that waits. */
    public void work() {
        for (Tidings news = tally.tidings.poll(); news != null; news = tally.tidings.poll()) {
            if (news instanceof Tidings.TookOver took) {
                takeOver(took.term());
            } else if (news instanceof Tidings.SteppedDown down) {
                stepDown(down.why());
            } else if (news instanceof Tidings.RankShared) {
                observer.rankShared();
            } else if (news instanceof Tidings.NoLeader) {
                startAfresh();
            } else if (leader == null) {
                replica.on(news);
            }
        }
        if (leader != null) {
            leader.work(() -> facade.execute(node -> {}));
        } else {
            replica.check(tally.leadersPage.get());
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
            leader.silence.setReclaimAfter(time);
        }
    }

    public boolean leads() {
        return leader != null;
    }

    public MasterState overview() {
        return leader != null ? leader.overview() : replica.overview();
    }

    /** Returns the policy in force, which on a backup is the fallback. */
    public SchedulingPolicy policy() {
        return leader != null ? leader.planner.timetable().policy() : FallbackPolicy.POLICY;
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

    /**
     * Switches policy at a cycle boundary, if the live streams keep their deadlines under the new one. It answers with
     * nothing, or with why not.
     */
    public CompletableFuture<Optional<String>> usePolicy(SchedulingPolicy policy) {
        Verdict<Update.Policy> update = policies.screen(policy);
        return update.fits()
                ? submit(update.get(), policy)
                : CompletableFuture.completedFuture(Optional.of(update.reason()));
    }

    /** Returns the tables as they would be under a policy, or why it would be refused. It changes nothing. */
    public Verdict<MasterState> tryPolicy(SchedulingPolicy policy) {
        Leader leading = leader;
        Verdict<Update.Policy> screened = policies.screen(policy);
        if (leading == null || !screened.fits()) {
            return new Verdict.Unfit<>(leading == null ? NOT_LEADING : screened.reason());
        }
        try {
            MasterState now = overview();
            return leading.planner
                    .preview(outlook -> Decider.under(policy, outlook))
                    .then(revision -> new Verdict.Fits<>(new MasterState(
                            now.roster(),
                            revision.requireOutlook().timetable(),
                            now.silent(),
                            now.duty(),
                            now.backups())));
        } catch (PolicyGuard.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    /**
     * Makes every admission from now on allow for these devices, in place of any before. It answers with what is wrong, if
     * something is.
     */
    public CompletableFuture<Optional<String>> declare(DeviceTraffic devices) {
        if (leader == null || leader.planner.timetable().rules().devices().equals(devices)) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        return submit(new Update.Beside(devices), null)
                .thenApply(refusal -> refusal.map(why -> "no deadline is guaranteed beside the devices: " + why)
                        .or(() -> tables().registry()
                                .holderOf(devices.takenTags())
                                .map(subject -> "a device's identifier cannot be kept apart from those of " + subject
                                        + ", whose tag is older")));
    }

    /** Goes on without the current policy, on the schedule that was proven. */
    public void setPolicyAside(String why) {
        if (leader != null) {
            leader.planner.setAside(why);
        }
    }

    /** Returns the number of the next cycle, as far as this master knows. */
    public long nextCycle() {
        return leader != null ? leader.term.exchange().nextCycle() : facade.cycle() + 1;
    }

    /** From any thread: returns whether another master has lately been heard with the rank of this one. */
    public boolean sharesRank() {
        return facade.nowNs() < tally.rankSharedUntilNs.get();
    }

    /** From any thread: returns how many triggers this master has sent. */
    public long cycles() {
        return tally.cycles.get();
    }

    /** From any thread: returns how many it could not send, because the host woke too late or the bus was down. */
    public long lostCycles() {
        return tally.lostCycles.get();
    }

    private CompletableFuture<Optional<String>> submit(Update update, @Nullable SchedulingPolicy policy) {
        return leader == null
                ? CompletableFuture.completedFuture(Optional.of(NOT_LEADING))
                : leader.broker.submit(update, policy);
    }

    private Tables tables() {
        return leader != null ? leader.tables : replica.tables();
    }

    private void takeSeat(Runnable wakePlanner) {
        facade.execute(node -> {
            seat = new Seat(node, setup.rank(), commissioned.rules().bus().cycleNs(), tally, wakePlanner);
            node.host(seat);
        });
    }

    private void onBus(Consumer<Seat> action) {
        facade.execute(node -> action.accept(requireNonNull(seat)));
    }

    private void lead(Tables tables, ProvenRequirements timetable, int goneRank, long firstCycleNs) {
        Registry registry = tables.registry();
        int number = registry.enrol(facade.name());
        if (number == Registry.NONE_LEFT) {
            throw new IllegalStateException("no node number is left for the master");
        }
        Term term = Term.of(timetable, timetable.requirements().periodic(), setup.rank(), tables.revision(), goneRank);
        begin(term, tables);
        int epoch = registry.epoch();
        int nodes = registry.nodeCount();
        onBus(bus -> bus.lead(term, epoch, number, nodes, firstCycleNs));
    }

    private void takeOver(Term term) {
        begin(term, replica.tables());
        observer.tookOver(false);
    }

    /** Its tables may be older than what the nodes have, so it starts a new epoch, in which they all ask again. */
    private void startAfresh() {
        Roster last = replica.tables().registry().roster();
        int epoch = (last.epoch()
                        + 1
                        + setup.rank()
                        + LeaderPage.MAX_MASTERS * (int) Math.floorMod(facade.nowNs() / 1000, 1L << 20))
                % Signal.EPOCHS;
        BusRules rules = commissioned.rules().beside(replica.timetable().rules().devices());
        Verdict<Commission> again = Resumption.readmitted(rules, FallbackPolicy.POLICY, last, epoch);
        Commission start = again.fits()
                ? again.get()
                : Resumption.readmitted(commissioned.rules(), FallbackPolicy.POLICY, last, epoch)
                        .get();
        lead(
                new Tables(
                        start.roster(),
                        replica.tables().policy(),
                        0,
                        start.timetable().rules().devices(),
                        observer),
                start.timetable(),
                Term.ALL_GONE,
                facade.nowNs());
        start.refusals().forEach((wish, why) -> observer.refused(new Request.Announce(wish.announcement()), why));
        observer.tookOver(true);
    }

    private void begin(Term term, Tables tables) {
        Leader next = new Leader(
                term,
                tables,
                new Planner(term, planCycles, setup.guard(), setup.twinGuard(), observer),
                observer,
                facade.losses());
        next.silence.setReclaimAfter(reclaimAfter);
        leader = next;
    }

    private void stepDown(String why) {
        Leader deposed = leader;
        leader = null;
        replica = deposed != null
                ? follow(deposed.tables, deposed.planner.timetable().withoutPolicy(), false)
                : follow(replica.tables(), replica.timetable(), false);
        if (deposed != null) {
            deposed.broker.abandon();
            observer.steppedDown(why);
        } else {
            observer.outOfStep("it has missed a trigger");
        }
    }

    private Replica follow(Tables tables, ProvenRequirements timetable, boolean inStep) {
        return new Replica(
                tables,
                timetable.withoutPolicy(),
                inStep,
                policies,
                observer,
                action -> onBus(bus -> bus.ifStandingBy(action)));
    }
}
