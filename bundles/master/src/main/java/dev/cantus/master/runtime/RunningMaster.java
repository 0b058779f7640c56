package dev.cantus.master.runtime;

import dev.cantus.can.support.StateFile;
import dev.cantus.master.Master;
import dev.cantus.master.Overview;
import dev.cantus.node.runtime.BusNode;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Devices;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A master in real time, with its threads, its choice of policy and its store. */
final class RunningMaster implements MasterService, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunningMaster.class);

    private final Master master;
    private final GuestThread guest;
    private final PolicyChoice policies;
    private final PlannerThread planner;
    private final StateFile store;
    private final Timetable.Rules rules;
    private final Instant cycleZero;
    private volatile MasterSettings settings;
    private volatile String configurationProblem = "";
    private volatile String devicesProblem = "";

    RunningMaster(
            BusNode node, Launch launch, MasterSettings settings, String policy, GuestThread guest, StateFile store) {
        this.guest = guest;
        this.store = store;
        this.settings = settings;
        this.rules = launch.commission().timetable().rules();
        this.cycleZero = launch.cycleZero();
        this.master =
                new Master(node.station(), launch.commission(), settings.planCycles(), guest, new Observer(node.bus()));
        this.policies = new PolicyChoice(master, guest, policy);
        this.planner = new PlannerThread("cantus-planner-" + node.bus(), master::work);
        master.setReclaimAfter(settings.reclaimAfter());
        master.start(launch.firstCycleNs(), planner::wake);
        planner.start();
    }

    Timetable.Rules rules() {
        return rules;
    }

    void add(SchedulingPolicy policy) {
        planner.submit(() -> policies.add(policy));
    }

    void remove(SchedulingPolicy policy) {
        planner.submit(() -> policies.remove(policy));
    }

    /** Takes settings whose rules are the ones in force, or returns why not. */
    Optional<String> reconfigure(MasterSettings next) {
        return planner.call(() -> {
            Optional<String> refusal =
                    next.policy().equals(settings.policy()) ? Optional.empty() : policies.want(next.policy());
            if (refusal.isEmpty()) {
                settings = next;
                master.setPlanCycles(next.planCycles());
                master.setReclaimAfter(next.reclaimAfter());
                save(master.overview().roster());
            }
            return refusal;
        });
    }

    void setConfigurationProblem(String problem) {
        configurationProblem = problem;
    }

    @Override
    public Overview overview() {
        return planner.call(master::overview);
    }

    @Override
    public Policies policies() {
        return planner.call(policies::standing);
    }

    @Override
    public Verdict<Timetable> usePolicy(String name, boolean dryRun) {
        return planner.call(() -> {
            Verdict<Timetable> verdict = policies.use(name, dryRun);
            if (verdict.fits() && !dryRun && !save(master.overview().roster())) {
                throw new IllegalStateException(
                        "the policy is now " + name + ", but will not outlast a restart: " + store.problem());
            }
            return verdict;
        });
    }

    @Override
    public Optional<String> declare(Devices devices) {
        Optional<String> problem = planner.call(() -> master.declare(devices));
        devicesProblem = problem.orElse("");
        return problem;
    }

    @Override
    public List<String> problems() {
        return Stream.of(configurationProblem, devicesProblem, store.problem())
                .filter(problem -> !problem.isEmpty())
                .toList();
    }

    @Override
    public long cycles() {
        return master.cycles();
    }

    @Override
    public long lostCycles() {
        return master.lostCycles();
    }

    /** The planner stops first, so that the bus pauses no longer than it must. */
    @Override
    public void close() {
        planner.close();
        master.stop();
        guest.close();
    }

    private Snapshot snapshot(Roster roster) {
        return new Snapshot(settings.values(), rules.bus(), policies.wanted(), master.nextCycle(), cycleZero, roster);
    }

    private boolean save(Roster roster) {
        String before = store.problem();
        boolean saved = store.write(snapshot(roster).encode());
        if (!saved && !store.problem().equals(before)) {
            LOG.error("Changes will not outlast a restart: {}", store.problem());
        }
        return saved;
    }

    private final class Observer extends LoggingObserver {
        Observer(String bus) {
            super(bus);
        }

        @Override
        public void changed(Supplier<Roster> roster) {
            save(roster.get());
        }

        @Override
        public void policySetAside(String name, String why) {
            policies.onSetAside(name, why);
        }
    }
}
