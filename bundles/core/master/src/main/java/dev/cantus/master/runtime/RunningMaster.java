package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.StoredTables;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.Problem;
import dev.cantus.support.state.StateFile;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A master in real time, with its threads, its choice of policy and its store. */
final class RunningMaster implements MasterService, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunningMaster.class);
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Master master;
    private final PolicyThread policyThread;
    private final @Nullable PolicyThread secondPlanner;
    private final PolicyChoice policies;
    private final PlannerThread planner;
    private final StateFile store;
    private final StoreWriter writer;
    private final String file;
    private final BusRules rules;
    private final NodeFacade facade;

    private boolean triggered;
    private volatile boolean established;
    private volatile boolean stray;
    private volatile MasterSettings settings;

    private volatile String devicesProblem = "";
    private volatile @Nullable DeviceTraffic declared;

    /** The name is that of the configuration's file. */
    RunningMaster(
            BusNode node, InitialTables initial, MasterSettings settings, String policy, StateFile store, String file) {
        this.policyThread = new PolicyThread("cantus-policy-" + node.bus());
        this.store = store;
        this.file = file;
        this.settings = settings;
        this.rules = initial.proven().rules();
        this.facade = node.facade();
        this.writer = new StoreWriter(this::write, facade::nowNs);
        this.secondPlanner = settings.failSilent() ? new PolicyThread("cantus-second-planner-" + node.bus()) : null;
        PolicyServices services = new PolicyServices(policyThread);
        this.master = new Master(
                facade,
                initial,
                settings.planCycles(),
                new MasterSetup(settings.rank(), policyThread, secondPlanner, services::find),
                new Observer(node.bus()));
        this.policies = new PolicyChoice(master, services, policy);
        this.planner = new PlannerThread("cantus-planner-" + node.bus(), () -> {
            master.work();
            writer.work();
            tellFirstTrigger(node.bus());
        });
        master.setReclaimAfter(settings.reclaimAfter());
    }

    /**
     * Starts it, from its store if it has one.
     *
     * @param shared false if no other master can be on the bus, so that it need not listen for one
     */
    void start(@Nullable StoredState stored, boolean shared, List<SchedulingPolicy> services) {
        services.forEach(policies::add);
        if (stored != null) {
            StoredTables tables = stored.tables(settings, facade.nowNs());
            established = tables.establishes(rules.bus());
            stray = tables.stray();
            master.restart(tables, shared, planner::wake);
        } else if (shared) {
            master.standBy(false, planner::wake);
        } else {
            master.start(facade.nowNs(), planner::wake);
            policies.onLeading();
        }
        if (stray) {
            logStray();
        }
        planner.start();
    }

    BusRules rules() {
        return rules;
    }

    MasterSettings settings() {
        return settings;
    }

    void add(SchedulingPolicy policy) {
        planner.submit(() -> policies.add(policy));
    }

    BundleState stateOf(SchedulingPolicy policy) {
        return policies.stateOf(policy);
    }

    void remove(SchedulingPolicy policy) {
        planner.submit(() -> policies.remove(policy));
    }

    /** Takes settings whose rules are the ones in force. */
    Answer reconfigure(MasterSettings next) {
        Answer answer =
                next.policy().equals(settings.policy()) ? Answer.granted() : await(() -> policies.want(next.policy()));
        if (answer instanceof Answer.Granted) {
            planner.call(() -> {
                settings = next;
                master.setPlanCycles(next.planCycles());
                master.setReclaimAfter(next.reclaimAfter());
                return save(master.overview().roster());
            });
        }
        return answer;
    }

    @Override
    public MasterState overview() {
        return planner.call(master::overview);
    }

    @Override
    public Policies policies() {
        return planner.call(policies::standing);
    }

    @Override
    public Verdict<MasterState> previewPolicy(String name) {
        return planner.call(() -> policies.preview(name));
    }

    @Override
    public Answer usePolicy(String name) {
        Answer answer = await(() -> policies.use(name));
        if (answer instanceof Answer.Granted
                && !planner.call(() -> save(master.overview().roster()))) {

            throw new IllegalStateException(
                    "the policy is now " + name + ", but will not outlast a restart: " + store.problem());
        }
        return answer;
    }

    @Override
    public Answer declare(DeviceTraffic devices) {
        declared = devices;
        Answer answer = await(() -> master.declare(devices));
        devicesProblem = answer.refusal().orElse("");
        return answer;
    }

    @Override
    public List<Problem> problems() {
        return Stream.of(
                        planner.problems().stream(),
                        store.problems().stream(),
                        conflict().stream(),
                        Stream.of(devicesProblem).filter(why -> !why.isEmpty()).map(MasterService::objection))
                .flatMap(problems -> problems)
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
        writer.flush();
        store.finish();
        policyThread.close();
        if (secondPlanner != null) {
            secondPlanner.close();
        }
    }

    private void tellFirstTrigger(String bus) {
        if (!triggered && master.cycles() > 0) {
            triggered = true;
            LOG.info("The first trigger of this master has gone out on {}", bus);
        }
    }

    private Optional<Problem> conflict() {
        BusParameters running = facade.membership().bus();
        if (master.sharesRank()) {
            return Optional.of(
                    Problem.warning("another master has rank " + settings.rank() + " too", "give each its own"));
        }
        if (stray) {
            return Optional.of(strayProblem());
        }
        return running == null || running.equals(rules.bus())
                ? Optional.empty()
                : Optional.of(Problem.warning(
                        "the bus runs with another master's cycle, host-latency or errors-per-cycle",
                        "this one's apply only once all masters have been stopped"));
    }

    /** Starts an update on the planner's thread, and waits until every master has committed it. */
    private Answer await(Callable<CompletableFuture<Answer>> update) {
        try {
            return planner.call(update).get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            return new Answer.Refused("the master has not answered, so it is not known whether anything has changed");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the master", e);
        }
    }

    private boolean save(Roster roster) {
        return writer.write(roster);
    }

    /** Only a master that has never had this bus stays a stray across a restart. */
    private int write(Roster roster) {
        String before = store.problem();
        boolean lasting = stray && !established && rules.backups() == 0;
        byte[] contents = StoredState.of(
                        master.toStore(roster), settings.values(), policies.wanted(), lasting, facade.nowNs())
                .encode();
        boolean saved = store.writeEventually(contents);
        if (!saved && !store.problem().equals(before)) {
            LOG.error("Changes will not outlast a restart until this is mended: {}", store.problem());
        }
        return saved ? contents.length : 0;
    }

    private void logStray() {
        LOG.error("{}: {}", settings.bus(), strayProblem().text());
    }

    private Problem strayProblem() {
        return Problem.warning(
                "another master leads this bus, or did, so this one keeps silent",
                "if the other is meant to lead, delete "
                        + file + " here."
                        + (rules.backups() > 0
                                ? ""
                                : " If this one is, delete the other's file, "
                                        + (established ? "" : "delete data/state/master-" + settings.bus() + " here, ")
                                        + "and restart this gateway.")
                        + " For a backup, set masters and rank on both");
    }

    private final class Observer extends LoggingObserver {
        Observer(String bus) {
            super(bus);
        }

        @Override
        public void changed(Supplier<Roster> roster, boolean urgent) {
            writer.changed(roster, urgent);
        }

        @Override
        public void stray(boolean now) {
            stray = now;
            if (now) {
                logStray();
            }
            if (now && !established && rules.backups() == 0) {
                save(master.overview().roster());
            }
        }

        @Override
        public void policySetAside(String name, String why) {
            policies.onSetAside(name, why);
        }

        @Override
        public void policyChosen(String name) {
            policies.onChosen(name);
        }

        @Override
        public void tookOver(boolean afresh) {
            super.tookOver(afresh);
            DeviceTraffic devices = declared;
            if (devices != null) {
                var unused = master.declare(devices)
                        .thenAccept(answer -> devicesProblem = answer.refusal().orElse(""));
            }
            policies.onLeading();
        }
    }
}
