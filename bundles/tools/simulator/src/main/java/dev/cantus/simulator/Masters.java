package dev.cantus.simulator;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.Master;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.StoredTables;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The masters of a simulation: which of them leads, what each has stored, and what they do unasked. */
public final class Masters {
    /** Gives each master its policies and its planners. */
    @FunctionalInterface
    public interface Outfitter {
        MasterSetup setup(int rank, Function<String, Optional<SchedulingPolicy>> policies);

        Outfitter PLAIN = (rank, policies) -> new MasterSetup(rank, PolicyRunner.INLINE, null, policies);
        Outfitter FAIL_SILENT =
                (rank, policies) -> new MasterSetup(rank, PolicyRunner.INLINE, PolicyRunner.INLINE, policies);
    }

    private record Running(Host host, Master master, MasterSetup setup) {}

    /** What a running master has last stored. */
    private record Store(Supplier<Roster> roster, String policy) {}

    private final CompiledNetwork compiled;
    private final VirtualNetwork network;
    private final Outfitter outfitter;
    private final Consumer<String> events;
    private final Runnable onChange;
    private final Map<String, SchedulingPolicy> policies = new HashMap<>();
    private final Map<String, Running> running = new LinkedHashMap<>();
    private final Map<String, Store> stores = new HashMap<>();
    private final Map<String, StoredTables> stopped = new HashMap<>();
    private Master latest;

    /** Starts every master: from the compiled network's tables with the first as the leader or, if cold, with no store. */
    Masters(
            CompiledNetwork compiled,
            VirtualNetwork network,
            Function<String, Host> hosts,
            Simulation.Equipment equipment,
            Consumer<String> events,
            Runnable onChange) {
        this.compiled = compiled;
        this.network = network;
        this.outfitter = equipment.outfitter();
        this.events = events;
        this.onChange = onChange;
        offer(compiled.policy());
        InitialTables tables = equipment.cold()
                ? empty(compiled.rules())
                : compiled.commission().get();
        Host first = hosts.apply(compiled.master());
        this.latest = install(compiled.master(), first, tables);
        if (equipment.cold()) {
            latest.standBy(false, first::wakePlanner);
        } else {
            latest.start(first.nowNs(), first::wakePlanner);
        }
        for (String name : compiled.network().masters().stream().skip(1).toList()) {
            Host host = hosts.apply(name);
            install(name, host, tables).standBy(!equipment.cold(), host::wakePlanner);
        }
        if (!equipment.cold()) {
            running.forEach((name, master) ->
                    stores.put(name, new Store(tables::roster, master.master().chosenPolicy())));
        }
    }

    /** Returns the masters that are up, by name. */
    public Map<String, Master> running() {
        Map<String, Master> masters = new LinkedHashMap<>();
        running.forEach((name, each) -> masters.put(name, each.master()));
        return masters;
    }

    /** Returns the tables of the master that leads, or led last. */
    public MasterState overview() {
        return leader().map(Running::master).orElse(latest).overview();
    }

    /** Installs a policy's bundle on every master. */
    public void offer(SchedulingPolicy policy) {
        policies.putIfAbsent(policy.name(), policy);
    }

    /** Asks the leader for a policy, and answers with why not, if not. */
    public CompletableFuture<Optional<String>> use(SchedulingPolicy policy) {
        offer(policy);
        return leader().map(each -> {
                    each.host().wakePlanner();
                    return each.master().usePolicy(policy).thenApply(Answer::refusal);
                })
                .orElseGet(() -> CompletableFuture.completedFuture(Optional.of("no master leads")));
    }

    void onCrash(String name) {
        Running gone = running.remove(name);
        Store store = stores.remove(name);
        if (gone != null && store != null) {
            StoredTables times = gone.master().toStore(store.roster().get());
            long cycleZeroNs = network.nowNs() - (gone.host().nowNs() - times.cycleZeroNs());
            stopped.put(
                    name,
                    new StoredTables(times.roster(), store.policy(), times.bus(), times.cycle(), cycleZeroNs, false));
        }
    }

    /** A master comes back from its store, as a gateway does. */
    void onRestart(String name, Host host) {
        if (!compiled.network().masters().contains(name)) {
            return;
        }
        Master master = install(name, host, empty(compiled.rules()));
        StoredTables was = stopped.get(name);
        if (was == null) {
            master.standBy(false, host::wakePlanner);
        } else {
            long cycleZeroNs = host.nowNs() - (network.nowNs() - was.cycleZeroNs());
            master.restart(
                    new StoredTables(was.roster(), was.policy(), was.bus(), was.cycle(), cycleZeroNs, false),
                    true,
                    host::wakePlanner);
        }
    }

    /** Starts a master with no store that nobody meant to have: the only one by its own settings, with another cycle. */
    public Master startStray(Host host, long cycleNs, MasterObserver observer) {
        BusParameters bus = compiled.bus();
        BusRules rules = new BusRules(
                new BusParameters(bus.timing(), bus.abortable(), cycleNs, bus.hostLatencyNs(), 0), BusRules.NO_LIMIT);
        Master stray =
                host.master(empty(rules), Master.DEFAULT_PLAN_CYCLES, MasterSetup.alone(PolicyRunner.INLINE), observer);
        stray.standBy(false, host::wakePlanner);
        return stray;
    }

    private static InitialTables empty(BusRules rules) {
        return InitialTables.of(rules, FallbackPolicy.POLICY, 0, List.of(), List.of())
                .get();
    }

    private Optional<Running> leader() {
        return running.values().stream().filter(each -> each.master().leads()).findFirst();
    }

    private Master install(String name, Host host, InitialTables commission) {
        MasterSetup setup = outfitter.setup(
                compiled.network().masters().indexOf(name), policy -> Optional.ofNullable(policies.get(policy)));
        Master master = host.master(commission, Master.DEFAULT_PLAN_CYCLES, setup, new Decisions(name));
        running.put(name, new Running(host, master, setup));
        return master;
    }

    private final class Decisions implements MasterObserver {
        private final String name;

        Decisions(String name) {
            this.name = name;
        }

        @Override
        public void changed(Supplier<Roster> roster, boolean urgent) {
            stores.put(name, new Store(roster, self().master().chosenPolicy()));
            network.after(0, onChange);
        }

        @Override
        public void removed(Roster.Entry entry, Notice.Gone.Why why) {
            if (why == Notice.Gone.Why.RECLAIMED && self().master().leads()) {
                events.accept(entry.asked().subject() + " was reclaimed, since its publisher was silent");
            }
        }

        @Override
        public void policySetAside(String policy, String why) {
            events.accept("the policy " + policy + " was set aside, because " + why);
        }

        @Override
        public void tookOver(boolean afresh) {
            latest = self().master();
            events.accept(name + (afresh ? " found no leader, and started the bus" : " had taken over as the leader"));
            String wanted = latest.chosenPolicy().equals(FallbackPolicy.POLICY.name())
                    ? compiled.policy().name()
                    : latest.chosenPolicy();
            self().setup()
                    .policies()
                    .apply(wanted)
                    .ifPresentOrElse(
                            policy -> {
                                var unused = latest.usePolicy(policy)
                                        .thenAccept(answer -> answer.refusal()
                                                .ifPresent(why -> events.accept(
                                                        "the policy " + wanted + " was not taken up again: " + why)));
                            },
                            () -> events.accept(name + " lacks the policy " + wanted + ", so the fallback carries on"));
        }

        @Override
        public void warn(String problem) {
            events.accept(name + " warned that " + problem);
        }

        @Override
        public void restored(String what) {
            events.accept(name + " restored " + what);
        }

        @Override
        public void steppedDown(String why) {
            events.accept(name + " stepped down, because " + why);
        }

        @Override
        public void inStep() {
            events.accept(name + " was in step as a backup");
        }

        @Override
        public void outOfStep(String why) {
            events.accept(name + " fell out of step, because " + why);
        }

        private Running self() {
            return requireNonNull(running.get(name));
        }
    }
}
