package dev.cantus.simulator;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.Master;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.Resumption;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import java.util.HashMap;
import java.util.LinkedHashMap;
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

    private record Seated(Host host, Master master, MasterSetup setup) {}

    private final CompiledNetwork compiled;
    private final VirtualNetwork network;
    private final Outfitter outfitter;
    private final Consumer<String> events;
    private final Runnable onChange;
    private final Map<String, SchedulingPolicy> policies = new HashMap<>();
    private final Map<String, Seated> running = new LinkedHashMap<>();
    private final Map<String, Master> stopped = new HashMap<>();
    private Master latest;
    private long cycleZeroNs;

    /** Starts every master from the compiled network's commission, the first as the leader. */
    Masters(
            CompiledNetwork compiled,
            VirtualNetwork network,
            Function<String, Host> hosts,
            Outfitter outfitter,
            Consumer<String> events,
            Runnable onChange) {
        this.compiled = compiled;
        this.network = network;
        this.outfitter = outfitter;
        this.events = events;
        this.onChange = onChange;
        this.cycleZeroNs = network.nowNs();
        offer(compiled.policy());
        InitialTables commission = compiled.commission().get();
        Host first = hosts.apply(compiled.master());
        this.latest = seat(compiled.master(), first, commission);
        latest.start(first.localNs(cycleZeroNs), first::wakePlanner);
        for (String name : compiled.network().masters().stream().skip(1).toList()) {
            Host host = hosts.apply(name);
            seat(name, host, commission).standBy(true, host::wakePlanner);
        }
    }

    /** Returns the masters that are up, by name. */
    public Map<String, Master> running() {
        Map<String, Master> masters = new LinkedHashMap<>();
        running.forEach((name, seated) -> masters.put(name, seated.master()));
        return masters;
    }

    /** Returns the tables of the master that leads, or led last. */
    public MasterState overview() {
        return leader().map(Seated::master).orElse(latest).overview();
    }

    /** Installs a policy's bundle on every master. */
    public void offer(SchedulingPolicy policy) {
        policies.putIfAbsent(policy.name(), policy);
    }

    /** Asks the leader for a policy, and answers with why not, if not. */
    public CompletableFuture<Optional<String>> use(SchedulingPolicy policy) {
        offer(policy);
        return leader().map(seated -> {
                    seated.host().wakePlanner();
                    return seated.master().usePolicy(policy).thenApply(Answer::refusal);
                })
                .orElseGet(() -> CompletableFuture.completedFuture(Optional.of("no master leads")));
    }

    void onCrash(String name) {
        Seated gone = running.remove(name);
        if (gone != null) {
            stopped.put(name, gone.master());
        }
    }

    /**
     * A master comes back with its tables, as a gateway does from its store: among others as a backup, and alone to
     * resume.
     */
    void onRestart(String name, Host host) {
        Master was = stopped.remove(name);
        if (was == null) {
            return;
        }
        MasterState stored = was.overview();
        SchedulingPolicy policy = stored.proven().policy();
        if (compiled.rules().backups() > 0) {
            InitialTables readmitted = Resumption.readmitted(
                            compiled.rules(),
                            FallbackPolicy.POLICY,
                            stored.roster(),
                            stored.roster().epoch())
                    .get();
            seat(name, host, readmitted).standBy(false, host::wakePlanner);
            return;
        }
        long cycleNs = compiled.bus().cycleNs();
        long cycle = (network.nowNs() - cycleZeroNs) / cycleNs + 1;
        Verdict<InitialTables> resumed = Resumption.unchanged(compiled.rules(), policy, stored.roster(), cycle);
        cycleZeroNs = resumed.fits() ? cycleZeroNs : network.nowNs();
        InitialTables commission = resumed.fits()
                ? resumed.get()
                : Resumption.readmitted(
                                compiled.rules(),
                                policy,
                                stored.roster(),
                                stored.roster().epoch() + 1)
                        .get();
        latest = seat(name, host, commission);
        latest.start(
                host.localNs(cycleZeroNs
                        + commission.proven().requirements().periodic().cycle() * cycleNs),
                host::wakePlanner);
    }

    private Optional<Seated> leader() {
        return running.values().stream()
                .filter(seated -> seated.master().leads())
                .findFirst();
    }

    private Master seat(String name, Host host, InitialTables commission) {
        MasterSetup setup = outfitter.setup(
                compiled.network().masters().indexOf(name), policy -> Optional.ofNullable(policies.get(policy)));
        Master master = host.master(commission, Master.DEFAULT_PLAN_CYCLES, setup, new Decisions(name));
        running.put(name, new Seated(host, master, setup));
        return master;
    }

    private final class Decisions implements MasterObserver {
        private final String name;

        Decisions(String name) {
            this.name = name;
        }

        @Override
        public void changed(Supplier<Roster> roster) {
            network.after(0, onChange);
        }

        @Override
        public void removed(Roster.Entry entry, Notice.Gone.Why why) {
            if (why == Notice.Gone.Why.RECLAIMED && seated().master().leads()) {
                events.accept(entry.asked().subject() + " was reclaimed, since its publisher was silent");
            }
        }

        @Override
        public void policySetAside(String policy, String why) {
            events.accept("the policy " + policy + " was set aside, because " + why);
        }

        @Override
        public void tookOver(boolean afresh) {
            latest = seated().master();
            events.accept(
                    name + (afresh ? " found no leader, and started the bus afresh" : " had taken over as the leader"));
            String wanted = latest.chosenPolicy().equals(FallbackPolicy.POLICY.name())
                    ? compiled.policy().name()
                    : latest.chosenPolicy();
            seated().setup()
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

        private Seated seated() {
            return requireNonNull(running.get(name));
        }
    }
}
